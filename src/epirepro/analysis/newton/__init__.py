"""Newton's method for equilibria: `roots` is the front of the compiled loop in `iteration`."""
