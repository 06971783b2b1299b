"""Rebuild the figures and check the claims of papers on stochastic epidemic models."""

__version__ = "0.1.0"
