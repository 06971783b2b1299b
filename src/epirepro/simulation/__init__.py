"""Kernels, schemes, random streams, ensembles and the Lyapunov exponent."""
