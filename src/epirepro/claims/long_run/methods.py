"""Which states are left in the long run, from the rates of invasion, Feller's test or the ODE's attractors."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from epirepro.analysis.equilibria import Equilibrium
from epirepro.analysis.stationary.moments import tail_index
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.long_run import population
from epirepro.claims.long_run.attractors import Attractors, described
from epirepro.claims.observable import Observable
from epirepro.claims.outcome import Estimate, weakest
from epirepro.errors import UndefinedError
from epirepro.exponents.invasions import Community, largest
from epirepro.exponents.linearisation import Exponent
from epirepro.model.algebra import ZERO
from epirepro.model.strains import Support
from epirepro.numerics.graph import components


@dataclass(frozen=True)
class Destiny:
    """Where paths can end up: around `base`, with the states in `zero` tending to zero."""

    base: np.ndarray
    support: Support
    zero: frozenset[int]
    #: The exponent of each block of absent infected states, where it has one.
    rates: dict[Support, Exponent] = field(default_factory=dict)
    #: False if it may be that no path ends up there.
    is_certain: bool = True

    def keeps(self, observable: Observable) -> bool:
        """Whether the observable is other than zero there."""
        x = np.random.default_rng(0).uniform(0.5, 1, len(self.base)) * np.where(self.base != 0, self.base, 1.0)
        x[list(self.zero)] = 0
        return bool(observable(x) != 0)


@dataclass(frozen=True)
class Fate:
    #: Empty if the mathematics does not say, and then `note` says why.
    destinies: list[Destiny]
    basis: str
    note: str
    #: At the disease-free state.
    exponent: Exponent | None = None
    #: Whether a simulation may decide in its place.
    can_simulate: bool = False
    #: Whether the whole population tends to zero.
    collapses: bool = False
    #: Whether the infection ends by chance alone, after a stay at a quasi-stationary level.
    lingers: bool = False


def fate_of(case: Case) -> Fate:
    if not case.model.infected:
        return Fate([], "", "No infected states are listed.", can_simulate=True)
    equilibria = case.equilibria
    _require_well_posed(case)
    if _is_imported(case):
        base = equilibria.endemic.state if equilibria.endemic else equilibria.scenario.initial
        note = "Infection is imported: it arises where there is none."
        return Fate([Destiny(base, tuple(equilibria.infected), frozenset())], "exact", note)
    emptiness = population.stability_of_zero_population(case)
    if emptiness not in ("attracts", "unknown"):
        return _of_the_strains(case)
    rows = population.people(case)
    empty = Destiny(
        np.where(np.isin(np.arange(len(case.system.x)), rows), 0, equilibria.scenario.initial), (), frozenset(rows)
    )
    is_certain = emptiness == "attracts"
    note = "Nobody flows in, and a scarce population " + ("shrinks" if is_certain else "may shrink")
    is_bounded = bool(tail_index(Subsystem(equilibria, np.maximum(equilibria.scenario.initial, 1e-3), (), rows)))
    if is_certain and (population.drift_is_homogeneous(case) or (is_bounded and population.is_shaken(case))):
        note += ", as at last it does: the hosts die out, and any level before that is only quasi-stationary."
        return Fate([empty], "numerical", note, collapses=True)
    rest = _of_the_strains(case)
    others = rest.destinies or [
        Destiny(equilibria.scenario.initial, tuple(equilibria.infected), frozenset(), is_certain=False)
    ]
    if case.is_noisy:
        others = [replace(destiny, is_certain=False) for destiny in others]
    if not any(destiny.support for destiny in others) and not any(destiny.base[rows].any() for destiny in others):
        return rest
    return replace(
        rest,
        destinies=[*others, replace(empty, is_certain=is_certain)],
        basis="numerical",
        note=f"{rest.note} {note} to nothing.",
    )


def _of_the_strains(case: Case) -> Fate:
    if not case.is_isolated:
        return _in_a_closed_population(case)
    try:
        return _by_invasion(case)
    except UndefinedError as error:
        found = None if case.system.extras or case.period else _by_feller(case) or _by_demographic_noise(case)
        can_simulate = "no estimate" not in str(error)
        return found or Fate([], "", f"There is no exponent: {error}.", can_simulate=can_simulate)


def _require_well_posed(case: Case) -> None:
    """Noise that is large beside a rare infected state must vanish with it, or it takes that state below zero."""
    points = case.equilibria.region.sample(np.random.default_rng(0), 6, noisy=False)
    for k in case.model.infected:
        x, name = points.copy(), case.system.states[k]
        x[k] = 0
        shaken = np.nan_to_num(case.system.noise_matrices(case.equilibria.time, x, case.p)[:, k]).any()
        if shaken and _has_root_noise(case, k):
            raise UndefinedError(
                f"the noise on {name} does not vanish at {name} = 0, so the outcome rests on the boundary rule"
            )


def _has_root_noise(case: Case, state: int) -> bool:
    """Whether its noise stays large beside it as all infection becomes rare."""
    x = case.equilibria.region.sample(np.random.default_rng(0), 1, noisy=False) * np.ones(2)
    x[case.equilibria.infected] *= [1e-20, 1e-40]
    sizes = np.abs(case.system.noise_matrices(case.equilibria.time, x, case.p)[:, state]).sum(axis=1) / x[state]
    return bool(sizes[1] > 10 * sizes[0])


def _is_imported(case: Case) -> bool:
    """Whether infection arises with none present, and not from a state that is missing from the list of infected."""
    equilibria, origin = case.equilibria, case.equilibria.scenario.initial
    x = np.tile(np.where(origin != 0, origin, 1.0)[:, None], 400)
    x[equilibria.infected] = 0
    # A forgotten infected state would have no inflow of its own.
    for k in (k for k in equilibria.uninfected if k not in case.system.signed):
        emptied = x[:, 0].copy()
        emptied[k] = 0
        if case.model.ode(equilibria.time, emptied, case.p)[k] == 0 and origin[k] < origin.max():
            x[k] = 0
    times = equilibria.time + (case.period or 0) * np.linspace(100, 101, 400)
    return bool((case.model.ode(times, x, case.p)[equilibria.infected] > 0).any())


def destiny_at(case: Case, point: Equilibrium, rates: dict[Support, Exponent] | None = None) -> Destiny:
    """The uninfected states that are empty there stay so, unless the noise or the forcing fills them."""
    x, zero = case.system.x, {k for k in case.equilibria.infected if k not in point.support}
    empty = {k for k in case.equilibria.uninfected if point.state[k] == 0 and k not in case.equilibria.counters}
    while True:
        values = {x[k]: ZERO for k in zero | empty}
        parts = {k: case.system.terms(k) for k in empty}
        staying = {k for k in empty if all(part.xreplace(values) == 0 for part in parts[k])}
        if staying == empty:
            return Destiny(point.state, point.support, frozenset(zero | empty), rates or {})
        empty = staying


def stated(exponent: Exponent) -> str:
    error = exponent.standard_error if exponent.method == "simulated" else 0
    return str(Estimate(exponent.value, error))


def _by_invasion(case: Case) -> Fate:
    invasions = case.invasions()
    if any(c.resists is None and _is_simulated(c) for c in invasions.communities):
        invasions = case.invasions(harder=True)
    communities, names, exponent = invasions.communities, case.system.states, invasions.top()
    destinies = [
        replace(destiny_at(case, c.resident, c.rates), is_certain=c.is_certain and bool(c.resists))
        for c in communities
        if c.resists is not False
    ]
    note = f"The Lyapunov exponent is {stated(exponent)} ({exponent.how})."
    for community in (c for c in communities if c.resident.support):
        for members, rate in community.rates.items():
            strain, others = (", ".join(names[k] for k in group[:4]) for group in (members, community.resident.support))
            note += f" Against {others}, the rate of invasion of {strain} is {stated(rate)}."
    basis = weakest(rate.method for community in communities for rate in community.rates.values())
    fate = _with_cycle(case, Fate(destinies, basis, note, exponent), communities)
    return _with_other_attractors(case, fate)


def _with_cycle(case: Case, fate: Fate, communities: list[Community]) -> Fate:
    """Strains that replace each other in a ring may all be invaded, and yet draw paths towards the boundary.

    The ring repels if some positive weights make the weighted rates of invasion positive at each of its communities,
    and attracts if some make them negative (Hofbauer's criterion).
    """

    def replaces(new: Community, old: Community) -> bool:
        here, there = set(old.resident.support), set(new.resident.support)
        invades = all(rate.value > 0 for members, rate in old.rates.items() if set(members) <= there - here)
        holds = all(rate.value < 0 for members, rate in new.rates.items() if set(members) <= here - there)
        return here != there and invades and holds

    arrows = {k: [j for j, new in enumerate(communities) if replaces(new, old)] for k, old in enumerate(communities)}
    ring = [communities[k] for group in components(arrows) if len(group) > 1 for k in group]
    if not ring:
        return fate
    from scipy.optimize import linprog

    strains = sorted({members for community in ring for members in community.rates})
    rates = np.array([[c.rates[s].value if s in c.rates else 0.0 for s in strains] for c in ring])
    repels, attracts = (
        linprog(np.ones(len(strains)), sign * rates, np.full(len(ring), -1.0), bounds=(1e-3, None)).status == 0
        for sign in (-1, 1)
    )
    if repels and not attracts:
        return fate
    ends = [replace(destiny_at(case, c.resident, c.rates), is_certain=attracts and not repels) for c in ring]
    note = " The strains replace each other in a ring, which " + (
        "attracts paths." if ends[0].is_certain else "may attract paths."
    )
    return replace(
        fate, destinies=[*ends, *(replace(d, is_certain=False) for d in fate.destinies)], note=fate.note + note
    )


def _is_simulated(community: Community) -> bool:
    return any(rate.method == "simulated" for rate in community.rates.values())


def _with_other_attractors(case: Case, fate: Fate) -> Fate:
    """An exponent speaks of rare strains only. The ODE may also hold them at a level from which they never get rare."""
    if all(len(destiny.support) == len(case.model.infected) for destiny in fate.destinies):
        return fate
    destinies, note, known = list(fate.destinies), fate.note, {destiny.support for destiny in fate.destinies}
    stable = [] if case.period else [point for point in case.equilibria.every if point.stability == "stable"]
    if case.system.extras and len({point.support for point in stable}) < 2:
        return fate  # the ODE and the exponent differ by what the ODE leaves out, and not by a second attractor
    for point in stable:
        lost = [set(point.support) - set(other) for other in known if set(other) < set(point.support)]
        if point.support in known or not lost:
            continue
        destiny, text = destiny_at(case, point), described(Attractors.at(point), case.equilibria)
        if not case.is_noisy:
            destinies.append(destiny)
            note += f" But {text} is stable too."
        elif _noise_reaches(case, point.state, lost[0]):
            note += f" Without noise {text} is stable; with it, a stay near there is quasi-stationary at most."
        else:
            destinies.append(replace(destiny, is_certain=False))
            note += f" But without noise {text} is stable, and it is not known whether the noise can end it."
    basis = fate.basis if len(destinies) == len(fate.destinies) else weakest([fate.basis, "numerical"])
    return replace(fate, destinies=destinies, note=note, basis=basis)


def _noise_reaches(case: Case, state: np.ndarray, strains: set[int]) -> bool:
    """Whether some noise acts on each of these strains, there and when they are rare, so that it can make them rare."""
    x = np.tile(state[:, None], 3)
    x[list(strains)] *= [1, 0.1, 1e-6]
    shaken = np.nan_to_num(case.system.noise_matrices(case.equilibria.time, x, case.p)).any(axis=2).all(axis=0)
    feeds = case.equilibria.strains.feeds
    groups = [group for group in case.equilibria.strains.groups if set(group) <= strains]
    sources = [g for g in groups if not any(k in feeds[j] for k in g for j in strains - set(g))]
    return all(shaken[list(group)].any() for group in sources)


def _everything(case: Case, base: np.ndarray) -> Subsystem:
    return Subsystem(case.equilibria, base, (), case.equilibria.infected)


def _quasi_stationary(case: Case) -> str:
    endemic = case.equilibria.endemic
    if endemic is None or endemic.stability != "stable":
        return ""
    level = endemic.state[case.equilibria.infected].sum()
    return f" The level near {level:.4g} is only quasi-stationary: it may last very long, but not for ever."


def _by_feller(case: Case) -> Fate | None:
    equilibria = case.equilibria
    base = equilibria.endemic.state if equilibria.endemic else equilibria.scenario.initial
    lines = _everything(case, base).lines if len(equilibria.infected) == 1 else None
    if not lines or len(lines) > 1 or lines[0].direction[equilibria.infected[0]] != 1 or lines[0].diffusion.low != 0:
        return None
    low, high = lines[0].diffusion.ends
    if lines[0].diffusion.is_ergodic and not low.is_reached:
        note = "By the scale and speed densities, the infected have a stationary law and never reach zero."
        return Fate([Destiny(base, tuple(equilibria.infected), frozenset())], "numerical", note)
    if low.attracts and (high.attracts is False or high.speed_is_integrable):
        note = "By Feller's test the infected " + ("reach zero in finite time" if low.is_reached else "tend to zero")
        note += f" with probability 1.{_quasi_stationary(case)}"
        lingers = low.is_reached and bool(_quasi_stationary(case))
        return Fate([destiny_at(case, equilibria.disease_free)], "numerical", note, lingers=lingers)
    if low.attracts and high.attracts:
        ends = [destiny_at(case, equilibria.disease_free), Destiny(base, tuple(equilibria.infected), frozenset())]
        return Fate(
            ends, "numerical", f"By Feller's test the infected tend to 0 or to {high.at:g}, each with a chance."
        )
    return None


def _by_demographic_noise(case: Case) -> Fate | None:
    """Noise like sqrt(I) rules where the infected are few, so each time that they are few they may die out."""
    equilibria = case.equilibria
    feeds, groups = equilibria.strains.feeds, equilibria.strains.groups
    sources = [g for g in groups if not any(k in feeds[j] for k in g for j in feeds if j not in g)]
    reproduce = [
        g for g in groups if len(g) > 1 or g in sources or case.system.drift[g[0]].count(case.system.x[g[0]]) > 1
    ]
    if not all(any(_has_root_noise(case, k) for k in group) for group in reproduce):
        return None
    with suppress(UndefinedError):
        free = equilibria.disease_free
        if tail_index(_everything(case, (equilibria.endemic or free).state)):
            note = "The noise is like a square root, which lets the infected reach zero, and the population is "
            note += f"bounded in mean, so they do so with probability 1.{_quasi_stationary(case)}"
            return Fate([destiny_at(case, free)], "numerical", note, lingers=bool(_quasi_stationary(case)))
    return None


def _in_a_closed_population(case: Case) -> Fate:
    """There is a continuum of disease-free states, so an exponent holds for one moment only."""
    equilibria = case.equilibria
    gone = Destiny(equilibria.disease_free.state, (), frozenset(equilibria.infected))
    if not case.is_noisy:
        limits, starts, unsettled = case.attractors.survey
        destinies = {limit.support: limit for limit in limits}
        found = [
            Destiny(limit.states.mean(axis=1), s, frozenset(set(equilibria.infected) - set(s)))
            for s, limit in destinies.items()
        ]
        ends = "; or ".join(
            "a disease-free state" if not s else described(limit, equilibria) for s, limit in destinies.items()
        )
        note = f"From {starts} starts the ODE tends to {ends}."
        return (
            Fate([], "", f"The ODE did not settle from {unsettled} of {starts} starts.")
            if unsettled
            else Fate(found, "numerical", note)
        )
    if not case.system.extras and population.is_used_up(case):
        return Fate([gone], "numerical", "Nobody flows in, and infection uses the population up, so it cannot last.")
    return Fate([], "", "The population has no size to return to, so no exponent holds for long.", can_simulate=True)


def rate_of_decay(destiny: Destiny) -> Exponent | None:
    return largest(destiny.rates.values()) if destiny.rates else None
