"""The symbolic model, and what follows from it without random numbers."""
