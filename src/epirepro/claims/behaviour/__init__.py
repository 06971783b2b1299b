"""What paths do in the long run: whether they survive, how fast they grow, and their means and laws."""
