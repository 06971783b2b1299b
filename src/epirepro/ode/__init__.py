"""The deterministic model in time: the solvers with and without delays, and the peaks of a solution."""
