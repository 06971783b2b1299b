"""The judge of each kind of claim. An UndefinedError from one makes its claim inconclusive."""

from collections.abc import Callable
from typing import Any

from epirepro.claims.kinds import (
    brackets,
    converges,
    effect,
    eigenvalues,
    entries,
    extinction,
    fit,
    formula,
    global_solution,
    growth_rate,
    inequality,
    invariant,
    law,
    mean_at,
    noise_extinction,
    number,
    persistence,
    ranking,
    stable,
    stationary,
    theorem,
    time_mean,
)
from epirepro.claims.outcome import Outcome

#: By `check`. A judge takes the claim and its `Case`, or the `Evidence` if the kind needs no scenario.
JUDGES: dict[str, Callable[[Any, Any], Outcome]] = {
    "brackets": brackets.judge,
    "converges": converges.judge,
    "effect": effect.judge,
    "eigenvalues": eigenvalues.judge,
    "elasticities": entries.judge,
    "extinction": extinction.judge,
    "fit": fit.judge,
    "formula": formula.judge,
    "global_solution": global_solution.judge,
    "growth_rate": growth_rate.judge,
    "inequality": inequality.judge,
    "invariant": invariant.judge,
    "law": law.judge,
    "matrix": entries.judge,
    "mean_at": mean_at.judge,
    "noise_extinction": noise_extinction.judge,
    "number": number.judge,
    "periodic": stationary.judge_periodic,
    "persistence": persistence.judge,
    "ranking": ranking.judge,
    "stable": stable.judge,
    "stationary": stationary.judge,
    # Its conclusions are claims of the other kinds.
    "theorem": lambda claim, case: theorem.judge(claim, case, lambda part, own: JUDGES[part.check](part, own)),
    "time_mean": time_mean.judge,
    "vector": entries.judge,
}
