"""The basic reproduction number: the spectral radius of F V^-1 (van den Driessche and Watmough 2002)."""

import numpy as np

from epirepro.errors import UndefinedError
from epirepro.model.equilibria import Equilibria
from epirepro.model.terms import Term, terms_of

_SETTLE = "state the rate of new infections under model.new_infections, as in {E: beta*S*I}"


def reproduction_number(equilibria: Equilibria) -> float:
    model, infected = equilibria.model, equilibria.infected
    equilibria.require_autonomous()
    jacobian = equilibria.jacobian(equilibria.disease_free.state)[np.ix_(infected, infected)]
    sloped = _sloped(equilibria)
    if not (np.isfinite(jacobian).all() and all(np.isfinite(slope).all() for _, slope in sloped)):
        raise UndefinedError("the infected equations have no derivative at the disease-free state")
    gains = sloped if model.new_infections else _gains(sloped)
    new = np.zeros_like(jacobian)
    for term, slope in gains:
        new[infected.index(term.row)] += slope
    transitions = new - jacobian
    rounding = 1e-10 * np.maximum(np.abs(jacobian), np.abs(new))
    if not model.new_infections and (doubt := _doubt(equilibria, sloped, transitions, rounding.max(axis=0))):
        raise UndefinedError(f"the split into new infections is ambiguous: {doubt}; {_SETTLE}")
    if (new < -rounding).any() or (transitions - np.diag(np.diag(transitions)) > rounding).any():
        raise UndefinedError(f"a rate of new infections or of transfer is negative; {_SETTLE}")
    if np.linalg.eigvals(transitions).real.min() <= np.diag(rounding).max() / 1e3:
        raise UndefinedError(f"some infected never leave the infected states, so R0 is infinite; if they do, {_SETTLE}")
    return float(np.abs(np.linalg.eigvals(new @ np.linalg.inv(transitions))).max())


def reproduction_note(equilibria: Equilibria) -> str:
    """The choices behind an R0 that exists, where another author might choose otherwise."""
    model, names, notes = equilibria.model, equilibria.model.system.states, []
    if not model.new_infections:
        sloped = [(term, slope) for term, slope in _sloped(equilibria) if slope.any()]
        gains = [term for term, _ in _gains(sloped)]
        if any(term.is_linear for term in gains) and not all(term.is_linear for term in gains):
            name = names[next(term.row for term in gains if term.is_linear)]
            notes.append(f"the gain of {name} in proportion to itself counts as new infections")
        contacts = {(term.row, term.form) for term in gains if not term.is_linear}
        for term in [term for term, slope in sloped if slope.min() < 0 and (term.row, term.form) in contacts][:1]:
            notes.append(f"a loss of {names[term.row]} that has the form of its incidence counts as removal")
        for term in [term for term, _ in sloped if term.is_production][:1]:
            notes.append(f"what enters {names[term.row]} from other infected states counts as a transfer")
        notes += ["model.new_infections sets another split"] if notes else []
    if not equilibria.scenario.model.disease_free and not equilibria.disease_free_is_unique:
        state, block = equilibria.disease_free.state, np.ix_(equilibria.infected, equilibria.infected)
        jacobian, healthy, other = np.nan_to_num(equilibria.jacobian(state)), equilibria.uninfected, state.copy()
        # A larger population that is at rest too. A mere counter, such as the dead, leaves the state as it is.
        pull = jacobian[np.ix_(healthy, healthy)]
        other[healthy] += state[healthy] - np.linalg.pinv(pull) @ pull @ state[healthy]
        if not np.allclose(jacobian[block], equilibria.jacobian(other)[block], 1e-6, 0):
            notes.append("it depends on the disease-free state, which is not unique")
    return "; ".join(notes)


def _sloped(equilibria: Equilibria) -> list[tuple[Term, np.ndarray]]:
    """Each term with its derivatives by the infected states, at the disease-free state."""
    terms, field = terms_of(equilibria.model)
    slopes = field.jacobian(equilibria.time, equilibria.disease_free.state, equilibria.p)[:, equilibria.infected]
    return list(zip(terms, slopes, strict=True))


def _gains(sloped: list[tuple[Term, np.ndarray]]) -> list[tuple[Term, np.ndarray]]:
    return [(term, slope) for term, slope in sloped if not term.is_transfer and slope.min() >= 0]


def _doubt(
    equilibria: Equilibria, sloped: list[tuple[Term, np.ndarray]], transitions: np.ndarray, rounding: np.ndarray
) -> str | None:
    """Why the terms cannot be sorted into new infections and the rest, if they cannot."""
    names, gains = equilibria.model.system.states, _gains(sloped)
    if not gains:
        return "no term stands out as one"
    if (makes_more := transitions.sum(axis=0) < -rounding).any():
        name = names[equilibria.infected[int(np.argmax(makes_more))]]
        return f"{name} feeds other infected states faster than it is left, which is more than a transfer"
    for loss in (term for term, slope in sloped if slope.min() < 0):
        # As in beta*S*I - u*beta*S*I, or in beta*N*I - beta*V*I.
        rivals = (term for term, slope in gains if slope.any() and term.row == loss.row)
        is_chance = loss.is_linear and all(factor.is_Number for factor in loss.factors)
        if not is_chance and any(term.factors <= loss.factors for term in rivals):
            return f"a loss of {names[loss.row]} has the rate of its gain as a factor, so it may be part of that gain"
    return None
