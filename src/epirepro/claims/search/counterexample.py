"""Confirm a suspect point as a claim of its own, and give it a start, a step and a horizon that show the failure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from epirepro.analysis.derived import holds
from epirepro.analysis.stationary.subsystem import TYPICAL_SHARE
from epirepro.claims.case import Case
from epirepro.claims.long_run.methods import long_run_of
from epirepro.claims.outcome import Outcome
from epirepro.errors import UndefinedError
from epirepro.exponents.invasions import unsimulated_exponent
from epirepro.numerics.tolerances import SEED, TINY
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.theorem import TheoremClaim, side_of
from epirepro.reasons import Reason
from epirepro.simulation.grid import round_step
from epirepro.simulation.time_scales import rates_at

_MOST_STEPS = 100_000
#: Where the theorem says extinction, the infected start at this share and must grow. Otherwise they start at 0.1 %.
_SEED_SHARE = 1e-12
#: Where the start as typed is no longer possible, the infected start at this share of it.
_FEW = 1e-9
#: A horizon shows a failure if the logarithm of the infected moves by this much.
_FOLDINGS = 8


#: It judges a claim of any kind.
Judge = Callable[[Claim, Case], Outcome]


@dataclass(frozen=True)
class Counterexample:
    #: The theorem, with only the conclusion that fails.
    theorem: TheoremClaim
    #: The extinction or persistence that fails with it, if one does.
    survival: Claim | None
    #: The exponent that was found in judging that.
    exponent: float | None
    #: With a start, a step and a horizon that show the failure.
    scenario: Scenario
    parameters: dict[str, float]
    #: Those that differ from the theorem's own scenario.
    changed: dict[str, float]
    outcome: Outcome


def confirm(
    claim: TheoremClaim, survival: Claim | None, suspect: Case, original: Scenario, judge: Judge
) -> Counterexample | Outcome:
    """The counterexample to a theorem with one conclusion, or the outcome that clears the point or leaves it open."""
    (conclusion,) = claim.parts
    case = started(survival or conclusion, suspect)
    first = outcome = judge(survival or conclusion, case)
    if outcome.verdict == "contradicted" and survival not in (None, conclusion):
        outcome = judge(conclusion, case)
    if outcome.verdict != "contradicted":
        return outcome
    # The file keeps the paper's own equations, also where the theorem is about the ODE.
    scenario = original.revalued(case.scenario.fixed, case.scenario.factors)
    if not holds(scenario, claim.conditions, unsimulated_exponent):
        return replace(
            outcome, verdict="inconclusive", note="The conditions turn on the start.", reason=Reason.DEPENDS_ON_START
        )
    parameters, before = _parameters(scenario), _parameters(original, scenario)
    changed = {name: value for name, value in parameters.items() if before.get(name) != value}
    if survival is None:  # the paper's own step need not suit these rates, so it is chosen anew
        shown = scenario.with_settings(dt=None) if changed else scenario
    else:
        shown = original if not changed and _shows_it(survival, suspect, first) else _runnable(survival, case, scenario)
    return Counterexample(claim, survival, first.computed if survival else None, shown, parameters, changed, outcome)


def _shows_it(survival: Claim, case: Case, outcome: Outcome) -> bool:
    """Whether the scenario's own start, step and horizon show a failure of the exponent, as an author's example may."""
    start, settings, rate = case.scenario.initial, case.scenario.settings, outcome.computed or 0.0
    is_small = start[list(case.model.infected)].sum() < SEED * start.max()
    has_sign = rate < 0 if survival.check == "persistence" else rate > 0 and is_small
    return bool(has_sign and settings.dt and start.min() > 0 and abs(rate) * (settings.t_end or 0) > _FOLDINGS)


def _parameters(scenario: Scenario, like: Scenario | None = None) -> dict[str, float]:
    """The free parameters by name, with their values in `scenario`.

    An indexed one is named once if its elements are alike, in `like` if that is given. A chain's generator is always
    given cell by cell.
    """
    found: dict[str, float] = {}
    like = like or scenario
    for key in dict.fromkeys(key for key, _ in [*like.free_parameters(), *like.fixed]):
        if like.table[key].kind == "parameter":
            elements = like.elements(name := like.table[key].spelling)
            values = scenario.values(elements)
            if len(set(like.values(elements))) > 1 or key in dict(like.chance.chains.values()):
                found |= dict(zip(map(like.spelling, elements), values, strict=True))
            elif len(set(values)) == 1:
                found[name] = values[0]
    return found


def started(conclusion: Claim, case: Case) -> Case:
    """The case with no negative start. For extinction or persistence it starts beside the disease-free state."""
    scenario = case.scenario
    values = {state.name: scenario.values([state.element])[0] for state in scenario.structure.states}
    signed = {scenario.structure.names[k] for k in case.system.signed}
    if any(value < 0 for name, value in values.items() if name not in signed):  # as S: N - I, once N is small
        values = {name: value * _FEW for name, value in values.items() if name in scenario.model.infected}
        case = case.with_values(values)
    if conclusion.check not in ("extinction", "persistence") or not side_of(conclusion):
        return case
    equilibria = case.derived.equilibria
    try:
        state, unsigned = equilibria.disease_free.state.copy(), equilibria.region.unsigned
    except UndefinedError:  # with no such state, as when the host grows for ever, the scenario's own start serves
        return case
    population = state[unsigned].sum() or _room(case)
    share = _SEED_SHARE if conclusion.check == "extinction" else TYPICAL_SHARE
    empty = [k for k in unsigned if state[k] == 0]
    state[unsigned] *= 1 - share
    state[empty] = share * population / max(len(empty), 1)
    return case.with_values(
        {name: float(f"{value:.15g}") for name, value in zip(case.system.states, state, strict=True)}
    )


def _room(case: Case) -> float:
    """The size of a population of which the model follows the infected alone."""
    empty = case.with_values({case.system.states[k]: 0 for k in case.model.infected})
    return empty.derived.equilibria.region.capacity or 1.0


def _runnable(survival: Claim, case: Case, scenario: Scenario) -> Scenario:
    """The scenario with a step and a horizon that suit its rates, and a start from which the failure shows."""
    found, start = long_run_of(case), case.scenario.initial
    exponent = found.exponent
    rates = [abs(exponent.value)] if exponent else []
    if survival.check == "extinction" and exponent and exponent.value < 0:
        for place in [place for place in found.places if place.support][:1]:  # another attractor
            start = np.array([float(f"{value:.6g}") for value in place.base])
    if getattr(survival, "of", None):
        rates += [abs(rate.value) for place in found.places for rate in place.rates.values()]
    # The step is a fifth of the fastest time scale, and the horizon 20 times the slowest, in thousands of steps.
    dt = round_step(0.2 / (rates_at(case.system, case.p, 0.0, start[:, None])[0] or 1.0))
    steps = min(1000 * math.ceil(20 / max(min(rates, default=1 / dt), TINY) / dt / 1000), _MOST_STEPS)
    scenario = scenario.with_values(dict(zip(case.system.states, start, strict=True)))
    return scenario.with_settings(t_end=float(f"{steps * dt:.12g}"), dt=dt, burn_in=None, scheme="splitting")
