"""Strains whose growth has no exponential rate when they are rare, since their rates per head have no limit."""

import numpy as np

from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.long_run.places import fed_states
from epirepro.model.strains import Support
from epirepro.numerics.probes import DIVERGES, PHASES, RARE_SHARES

#: Imports may come in short pulses, so they are looked for at this many phases of the forcing.
_IMPORT_PHASES = 400


def imported_states(case: Case) -> Support:
    """The infected states that gain with none present, and not from a state that is missing from the infected."""
    equilibria, origin = case.equilibria, case.equilibria.scenario.initial
    x = np.where(origin != 0, origin, 1.0)
    x[equilibria.infected] = 0
    for k in set(equilibria.uninfected) - case.system.signed:  # a forgotten infected state has no inflow of its own
        emptied = np.where(np.arange(len(x)) == k, 0, x)
        has_inflow = any(case.model.ode(t, emptied, case.p)[k] for t in equilibria.region.times)
        if not has_inflow and origin[k] < origin.max():  # the largest is taken to be the susceptible
            x[k] = 0
    times, coefficients = equilibria.phases(_IMPORT_PHASES if case.period else 1), equilibria.coefficients
    points = np.tile(x[:, None], len(times))
    gains = np.any(
        [coefficients.mean_drift(times, points, regime) > 0 for regime in coefficients.recurrent], axis=(0, 2)
    )
    return tuple(k for k in equilibria.infected if gains[k])


def _rates_per_head(case: Case, group: Support) -> tuple[np.ndarray, np.ndarray]:
    """The drift and the variance of a group's total, relative to that total, as (rarity, sample), when it is alone."""
    equilibria, count = case.equilibria, PHASES
    x = equilibria.region.sample(np.random.default_rng(0), count, noisy=False)
    x[[k for k in equilibria.infected if k not in group]] = 0
    drifts, variances, times = [], [], equilibria.phases(count)
    for share in RARE_SHARES:
        rare = x.copy()
        rare[list(group)] *= share
        total, regimes = rare[list(group)].sum(axis=0), equilibria.coefficients.recurrent
        drift = [equilibria.coefficients.flow(times, rare, k)[list(group)].sum(axis=0) for k in regimes]
        noise = [equilibria.coefficients.noise(times, rare, k)[:, list(group)].sum(axis=1) for k in regimes]
        drifts.append(np.concatenate([own / total for own in drift]))
        variances.append(np.concatenate([((own / total[:, None]) ** 2).sum(axis=1) for own in noise]))
    return np.array(drifts), np.array(variances)


def _diverges(rates: np.ndarray) -> bool:
    """Whether a rate per head rises without limit from the rare probe to the rarer one."""
    return bool(rates[1].max() > 0 and rates[1].max() > DIVERGES * np.abs(rates[0]).max())


def has_root_noise(case: Case, group: Support) -> bool:
    """Whether the noise stays large beside the group as it becomes rare, as demographic noise does."""
    return _diverges(_rates_per_head(case, group)[1])


def some_strain_has_root_noise(case: Case) -> bool:
    return any(has_root_noise(case, group) for group in case.equilibria.strains.groups)


def sustained_states(case: Case) -> Support:
    """The infected states that can never be rare for long, and all that they feed.

    They are imported, or their growth per head tends to infinity, as with an incidence like I^p for p < 1.
    """
    equilibria, sources = case.equilibria, list(imported_states(case))
    for group in equilibria.strains.groups:
        drifts, variances = _rates_per_head(case, group)
        if _diverges(drifts) and drifts[1].min() >= 0 and not _diverges(variances):
            sources += group
    return equilibria.strains.closure(sources) if sources else ()


def sources_last(case: Case, sustained: Support) -> bool:
    """Whether what sustains these states lasts, as the susceptible of a closed epidemic do not.

    It does if an inflow feeds them. Otherwise they need an equilibrium, and must depend on no state that may die out:
    one that only breeds, as a reservoir does, or one that the noise can take to zero.
    """
    subsystem = Subsystem(case.equilibria, case.equilibria.scenario.initial, (), sustained)
    if set(sustained) <= fed_states(subsystem, (), at_rest=False):
        return True
    if subsystem.can_be_absorbed or not set(subsystem.states) <= fed_states(subsystem, sustained, at_rest=False):
        return False
    return bool(case.equilibria.with_support(sustained))


def doomed_states(case: Case, sustained: Support) -> Support:
    """The infected states whose noise rules where they are few, so that each time they may reach zero for good."""
    groups = [group for group in case.equilibria.strains.groups if not set(group) & set(sustained)]
    doomed = [group for group in groups if has_root_noise(case, group)]
    return tuple(sorted(k for group in doomed for k in group))
