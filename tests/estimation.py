"""The exponent by simulation even where it is known exactly, as a check of one method against the other."""

from epirepro.analysis.equilibria import Equilibria
from epirepro.exponents.estimator import estimated
from epirepro.exponents.linearisation import linearisations
from epirepro.exponents.measurements import Effort
from epirepro.numerics.estimates import largest


def simulated_exponent(scenario, seed, effort=None):
    found = enumerate(linearisations(Equilibria(scenario)))
    return largest(estimated(linear, effort or Effort(), (seed, k)) for k, linear in found)
