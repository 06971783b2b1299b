"""Seeded random choices."""

import math
import random


class Draws(random.Random):
    """A random stream with the three kinds of draw that the generator uses."""

    def scale(self, low: float, high: float) -> float:
        """Draw a number whose logarithm is uniform."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def weighted(self, weights: dict):
        """Draw a key, in proportion to its value."""
        return self.choices(list(weights), list(weights.values()))[0]
