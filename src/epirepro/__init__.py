"""Rebuild the figures and check the claims of papers on stochastic epidemic models. docs/api.md has examples."""

import importlib
from typing import TYPE_CHECKING, Any

from epirepro.errors import InputError, SimulationError, UndefinedError
from epirepro.version import __version__ as __version__

if TYPE_CHECKING:
    from epirepro.api import analyse, draw, judge, load, override, simulate
    from epirepro.paper.paper import Paper

__all__ = [
    "InputError",
    "Paper",
    "SimulationError",
    "UndefinedError",
    "analyse",
    "draw",
    "judge",
    "load",
    "override",
    "simulate",
]


def __getattr__(name: str) -> Any:
    """Import the numerical libraries on first use, so that the command line answers at once."""
    if name in __all__:
        return getattr(importlib.import_module("epirepro.api"), name)
    raise AttributeError(f"module 'epirepro' has no attribute '{name}'")
