"""The basic reproduction number: the spectral radius of F V^-1 (van den Driessche and Watmough 2002)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import sympy

from epirepro.errors import UndefinedError
from epirepro.model.algebra import Expr
from epirepro.model.equilibria import Equilibria
from epirepro.model.field import Field
from epirepro.model.system import SymbolicModel

_SETTLE = "state the rate of new infections under model.new_infections, as in {E: beta*S*I}"


@dataclass(frozen=True)
class _Candidates:
    """Terms of the infected equations that are new infections if they are gains."""

    terms: Field
    rows: list[int]


def reproduction_number(equilibria: Equilibria) -> float:
    model, infected = equilibria.model, equilibria.infected
    equilibria.require_autonomous()
    state = equilibria.disease_free.state
    candidates = _candidates(model)
    slopes = candidates.terms.jacobian(equilibria.time, state, equilibria.p)[:, infected]
    jacobian = equilibria.jacobian(state)[np.ix_(infected, infected)]
    if not (np.isfinite(slopes).all() and np.isfinite(jacobian).all()):
        raise UndefinedError("the infected equations have no derivative at the disease-free state")
    new = np.zeros_like(jacobian)
    gains = [(row, slope) for row, slope in zip(candidates.rows, slopes, strict=True) if (slope >= 0).all()]
    for row, slope in zip(candidates.rows, slopes, strict=True) if model.new_infections else gains:
        new[infected.index(row)] += slope
    transitions = new - jacobian
    rounding = 1e-10 * max(np.abs(jacobian).max(), np.abs(new).max())
    if not model.new_infections:
        if not gains:
            raise UndefinedError(f"the split into new infections is ambiguous: no term stands out as one; {_SETTLE}")
        if (makes_more := transitions.sum(axis=0) < -rounding).any():
            name = model.system.states[infected[int(np.argmax(makes_more))]]
            raise UndefinedError(
                f"the split into new infections is ambiguous: {name} feeds other infected states faster than it "
                f"is left, which is more than a transfer; {_SETTLE}"
            )
    if new.min() < -rounding or (transitions - np.diag(np.diag(transitions))).max() > rounding:
        raise UndefinedError(f"a rate of new infections or of transfer is negative; {_SETTLE}")
    if np.linalg.eigvals(transitions).real.min() <= rounding / 1e3:
        raise UndefinedError("some infected never leave the infected states, so R0 is infinite")
    return float(np.abs(np.linalg.eigvals(new @ np.linalg.inv(transitions))).max())


@cache
def _candidates(model: SymbolicModel) -> _Candidates:
    x = model.system.x
    found = list(model.new_infections.items()) or [
        (row, term) for row in model.infected for term in _contact_terms(model.ode.expressions[row], x[row], model)
    ]
    return _Candidates(Field([term for _, term in found], x, model.system.p), [row for row, _ in found])


def _contact_terms(drift: Expr, own: Expr, model: SymbolicModel) -> Iterator[Expr]:
    """Every term but the transfers, which are linear in one other infected state."""
    states = set(model.system.x)
    infected = {model.system.x[k] for k in model.infected}
    for term in sympy.Add.make_args(drift):
        if not term.free_symbols & infected:
            continue
        constant, rest = term.as_independent(*(term.free_symbols & states), as_Add=False)
        if rest.is_Add:  # theta*(E1 + E2)
            yield from (constant * part for part in _contact_terms(rest, own, model))
        elif (per_head := rest / own).is_Add:  # (beta*S - gamma)*I holds a gain and a loss
            yield from (constant * own * part for part in per_head.args)
        elif rest == own or rest not in infected:
            yield term
