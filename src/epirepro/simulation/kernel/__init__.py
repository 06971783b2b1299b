"""From a symbolic program to machine code that steps a block of paths."""
