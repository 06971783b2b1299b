"""Machine code from symbols and from Numba's loops, and the cache that keeps it."""
