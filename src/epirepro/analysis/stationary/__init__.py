"""The stationary laws of a part of a model: their densities, means and tails."""
