"""Paths for the judge: one sampler, and the samples of a long run and of a stated time that are drawn from it."""
