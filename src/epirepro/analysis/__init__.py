"""What follows from the equations without random numbers: equilibria, R0, covariances and formulas."""
