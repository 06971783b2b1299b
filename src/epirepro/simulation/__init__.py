"""Kernels, schemes, random streams and ensembles."""
