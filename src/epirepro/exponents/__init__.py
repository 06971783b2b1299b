"""Lyapunov exponents of absent infected states: the true extinction threshold, and each strain's rate of invasion."""
