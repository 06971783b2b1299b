"""Numerical schemes, one a file. A scheme turns a system into the programs that the stepping loop calls."""

from epirepro.simulation.schemes.base import Scheme
from epirepro.simulation.schemes.euler import EulerMaruyama
from epirepro.simulation.schemes.milstein import Milstein
from epirepro.simulation.schemes.splitting import Splitting

SCHEMES: dict[str, Scheme] = {"splitting": Splitting(), "euler": EulerMaruyama(), "milstein": Milstein()}
