"""Read and validate a paper file."""
