"""Stored results: where they are, and what a file holds."""
