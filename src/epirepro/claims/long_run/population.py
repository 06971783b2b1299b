"""What becomes of the whole population: whether it collapses or grows for ever, and whether infection uses it up."""

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from epirepro.analysis.stationary.subsystem import TYPICAL_SHARE, Subsystem
from epirepro.analysis.stationary.tails import is_tight
from epirepro.claims.case import Case
from epirepro.claims.long_run.places import LongRun, Place
from epirepro.claims.long_run.rare import some_strain_has_root_noise
from epirepro.errors import SimulationError
from epirepro.methods import NOT_APPLICABLE, Decline, Feature
from epirepro.numerics.estimates import Estimate
from epirepro.numerics.probes import DIVERGES, PHASES, PROBE_POINTS
from epirepro.numerics.tolerances import LAST_DIGITS, NEGLIGIBLE, NEUTRAL, SOLVED, TINY
from epirepro.reasons import Reason
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.streams import stream_key
from epirepro.simulation.time_scales import rates_at

#: At this share of its size, a population's rates per head are those of an empty one.
SCARCE = 1e-80
#: With steps of a tenth of the fastest time scale, such a population stays scarce for this many.
_SCARCE_STEPS = 1500
#: A rate per head beyond this, in a scarce population, comes from an inflow or a root.
_NO_RATE = 1e20
#: The logarithm of such a population's size must surely move by this much.
_CLEAR_CHANGE = 0.5

HOSTS_MAY_DIE_OUT = Decline(Reason.DEPENDS_ON_START, "it is not known from which starts the hosts last")
#: A host that has grown for long is probed at these multiples of the population's first size.
_HUGE_HOSTS = np.array([1e10, 1e30])


class ZeroPopulation(Enum):
    """What the empty population does to a scarce one."""

    #: People flow in, or only the infected are followed, or a total is conserved.
    IS_NO_EQUILIBRIUM = auto()
    #: A scarce population loses its infection, and then keeps its size, as in a closed epidemic.
    IS_NEUTRAL = auto()
    REPELS = auto()
    ATTRACTS = auto()
    UNKNOWN = auto()


def _mixtures(case: Case, count: int = 200) -> np.ndarray:
    """Populations (state, point) of the start's size, in which each state may be rare."""
    region, random = case.equilibria.region, np.random.default_rng(0)
    x = np.tile(region.initial[:, None], count)
    # The high power, on every other point, makes most states rare.
    shares = random.uniform(0.01, 1, (len(region.unsigned), count)) ** np.resize([1, 6], count)
    x[region.unsigned] = shares / shares.sum(axis=0) * (region.initial[region.unsigned].sum() or 1.0)
    return x


def _log_growth(case: Case, x: np.ndarray, rows: list[int]) -> np.ndarray:
    """The expected growth (regime, point) of the logarithm of the total of these states."""
    coefficients, times = case.equilibria.coefficients, case.equilibria.phases(x.shape[1])
    weights = 1.0 * np.isin(np.arange(len(x)), rows)[None]
    return np.array([coefficients.log_drift(times, x, regime, weights)[0] for regime in coefficients.recurrent])


def _mean_drifts(case: Case, x: np.ndarray) -> np.ndarray:
    """The expected changes (state, point), at the points of each regime in turn."""
    coefficients, times = case.equilibria.coefficients, case.equilibria.phases(x.shape[1])
    return np.hstack([coefficients.mean_drift(times, x, regime) for regime in coefficients.recurrent])


def _nearly_alone(case: Case, states: list[int]) -> np.ndarray:
    """Populations (state, point) that hold next to nothing but these states, at each phase of a period."""
    x = _mixtures(case, PHASES)
    x[states] = case.equilibria.region.scale * np.random.default_rng(0).uniform(0.1, 1, x[states].shape)
    x[[k for k in case.equilibria.people if k not in states]] *= LAST_DIGITS
    return x


def _scarce_growth(case: Case, x: np.ndarray) -> np.ndarray:
    """The growth (regime, point) of a scarce population with the composition of each point."""
    rows, scarce = case.equilibria.people, x.copy()
    scarce[rows] *= SCARCE
    return _log_growth(case, scarce, rows)


def stability_of_zero_population(case: Case) -> ZeroPopulation:
    """Whether the empty population attracts or repels a scarce one, or is no equilibrium at all.

    If the growth rate per head has one sign for every mixture of the states, that decides. Otherwise paths do.
    """
    rows, x = case.equilibria.people, _mixtures(case)
    if set(rows) <= set(case.model.infected) or len(case.equilibria.conserved):
        return ZeroPopulation.IS_NO_EQUILIBRIUM
    # A rate that has one sign in every mixture may still tend to zero where one state is left alone.
    rates = np.hstack([_scarce_growth(case, own) for own in (x, *(_nearly_alone(case, [k]) for k in rows))])
    if not np.abs(rates).max() < _NO_RATE:
        return ZeroPopulation.IS_NO_EQUILIBRIUM
    x[rows] *= SCARCE
    zero = NEUTRAL * np.abs(rates).max()
    has_one_sign = rates.max() < -zero or rates.min() > zero
    if has_one_sign and Feature.DELAYS not in case.features and not _feels_signed(case, x, rows):
        return ZeroPopulation.ATTRACTS if rates.max() < 0 else ZeroPopulation.REPELS
    healthy = _scarce_growth(case, _nearly_alone(case, [k for k in rows if k not in case.model.infected]))
    return _by_scarce_paths(case, x, hosts_rest=bool(np.abs(healthy).max() <= zero))


def _by_scarce_paths(case: Case, x: np.ndarray, hosts_rest: bool) -> ZeroPopulation:
    """What the empty population does, by the change in size of paths from the scarce populations `x`.

    The rate turns on the share of the infected, which settles in the first third of the run. If the `hosts_rest`
    without infection, neither growing nor shrinking, they are lost only while that share lasts.
    """
    times = case.equilibria.phases(x.shape[1])
    start = x[:, : 2 * LANES : 2].T  # one block of paths, from the mixtures in which no state is rare
    step = 0.1 / rates_at(case.system, case.p, times, x).max()
    grid = Grid(step, np.array([0, _SCARCE_STEPS // 3, _SCARCE_STEPS]), 1, times[0]).with_breaks(case.system, case.p)
    run = Run(case.system, case.p, start, grid, stream_key(case.evidence.seed, "scarce"))
    try:
        kept = run_ensemble(run, range(len(start)), len(start)).kept[1:]
    except SimulationError:
        return ZeroPopulation.UNKNOWN
    sizes = kept[:, case.equilibria.people].sum(axis=1)
    if hosts_rest:
        earlier, later = kept[:, list(case.model.infected)].sum(axis=1) / sizes
        if (later < NEGLIGIBLE).all():
            return ZeroPopulation.IS_NEUTRAL
        if Estimate.mean_of(np.log((later + TINY) / (earlier + TINY))).high < 0:
            return ZeroPopulation.UNKNOWN
    change = Estimate.mean_of(np.log(sizes[1] / sizes[0]))
    if change.low > _CLEAR_CHANGE:
        return ZeroPopulation.REPELS
    return ZeroPopulation.ATTRACTS if change.high < -_CLEAR_CHANGE else ZeroPopulation.UNKNOWN


def _feels_signed(case: Case, x: np.ndarray, rows: list[int]) -> bool:
    """Whether the growth of these states turns on a signed one, such as a rate that fluctuates."""
    moved = x.copy()
    moved[case.equilibria.region.signed] += 1
    return not np.allclose(_log_growth(case, x, rows), _log_growth(case, moved, rows), NEGLIGIBLE, 0)


def _scales_with_size(case: Case, x: np.ndarray, rows: list[int]) -> bool:
    """Whether the drift of these states is a thousand times as large in a population of a thousand times the size."""
    larger = x.copy()
    larger[case.equilibria.people] *= 1e3
    return bool(np.allclose(1e3 * _mean_drifts(case, x)[rows], _mean_drifts(case, larger)[rows], SOLVED, 0))


def drift_is_homogeneous(case: Case) -> bool:
    """Whether f(cx) = c f(x), so that the rates per head are the same in a population of any size."""
    return _scales_with_size(case, _mixtures(case, PROBE_POINTS), case.equilibria.people)


def inflows_are_homogeneous(case: Case, states: Iterable[int]) -> bool:
    """Whether what flows into each of these states, while it is empty, is in proportion to the population's size."""
    for k in set(states) & set(case.equilibria.people):
        x = _mixtures(case, PROBE_POINTS)
        x[k] = 0
        if not _scales_with_size(case, x, [k]):
            return False
    return True


def _size_is_shaken(case: Case) -> bool:
    """Whether the noise moves the population's size, whatever that is."""
    rows, x = case.equilibria.people, _mixtures(case, 40)
    # The sizes range from nearly empty to far above the start's.
    x[rows] *= np.geomspace(1e-6, 1e3, 40)
    coefficients = case.equilibria.coefficients
    noise = coefficients.noise(case.equilibria.phases(40), x, coefficients.recurrent[0])[:, rows]
    return bool((np.abs(noise.sum(axis=1)) > SOLVED * np.abs(noise).sum(axis=1)).any(axis=1).all())


def _empty_place(case: Case) -> Place:
    rows, start = case.equilibria.people, case.equilibria.scenario.initial
    return Place(case.equilibria, np.where(np.isin(np.arange(len(start)), rows), 0, start), (), frozenset(rows))


def collapse(case: Case) -> LongRun | Decline:
    """The population dies out if a scarce one shrinks, and its size makes no difference or noise makes it scarce."""
    if case.once(stability_of_zero_population) is not ZeroPopulation.ATTRACTS:
        return NOT_APPLICABLE
    whole = Subsystem(
        case.equilibria, np.maximum(case.equilibria.scenario.initial, TYPICAL_SHARE), (), case.equilibria.people
    )
    is_homogeneous = drift_is_homogeneous(case)
    if not is_homogeneous and not (is_tight(whole) and _size_is_shaken(case)):
        return NOT_APPLICABLE
    note = "There is no immigration, and a scarce population with infection in it shrinks, so it dies out."
    if not is_homogeneous:
        note += " Any level before that is only quasi-stationary."
    return LongRun([_empty_place(case)], "numerical", note, is_complete=True, collapses=True)


def may_lose_its_hosts(case: Case) -> bool:
    stability = case.once(stability_of_zero_population) if case.model.infected else None
    return stability in (ZeroPopulation.ATTRACTS, ZeroPopulation.UNKNOWN)


def with_zero_population(case: Case, found: LongRun) -> LongRun:
    """The long run with the empty population as one more place, if that may attract paths, as with an Allee effect."""
    if found.doubt.reason is Reason.BOUNDARY_RULE or found.collapses or not may_lose_its_hosts(case):
        return found
    stability, rows = case.once(stability_of_zero_population), case.equilibria.people
    if found.places and not any(place.support or place.base[rows].any() for place in found.places):
        return found
    is_certain = stability is ZeroPopulation.ATTRACTS
    # With noise the paths may go there from any other place.
    places = [replace(place, is_certain=False) if case.is_random else place for place in found.places]
    verb = "shrinks" if is_certain else "may shrink"
    note = f"{found.note} There is no immigration, and from a scarce start the population {verb} to nothing."
    return replace(
        found,
        places=[*places, replace(_empty_place(case), is_certain=is_certain)],
        basis="numerical",
        note=note.lstrip(),
        doubt=HOSTS_MAY_DIE_OUT if found.places else found.doubt,
    )


def growing_host(case: Case) -> LongRun | Decline:
    """The infection lasts, if without it a host grows for ever and a rare infection's rate grows with that host."""
    equilibria = case.equilibria
    acting = case.system.ancestors(equilibria.infected)
    hosts = [k for k in case.equilibria.people if k in acting and k not in equilibria.infected]
    growing = next((k for k in hosts if _grows_for_ever(case, k, hosts)), None)
    if growing is None:
        return NOT_APPLICABLE
    name = case.system.states[growing]
    if not _invades_ever_faster(case, growing) or some_strain_has_root_noise(case):
        return Decline(Reason.NO_METHOD, f"without infection {name} grows for ever, so there is no disease-free state")
    endemic = equilibria.endemic
    is_held = endemic is not None and endemic.stability == "stable"
    base = endemic.state if endemic and is_held else equilibria.scenario.initial
    note = f"Without infection {name} grows for ever, and a rare infection spreads ever faster with it."
    place = Place(equilibria, base, tuple(equilibria.infected), frozenset(), is_isolated=is_held)
    return LongRun([place], "numerical", note, is_complete=True)


def _invades_ever_faster(case: Case, host: int) -> bool:
    """Whether a rare infection's growth rises without bound with the host, unlike its shocks.

    The first group of infected states must lead to all the others, so that there is one strain.
    """
    equilibria, infected, strains = case.equilibria, case.equilibria.infected, case.equilibria.strains
    x = np.tile(equilibria.scenario.initial[:, None], 2)
    x[case.equilibria.people] = 0
    x[host] = equilibria.region.scale * _HUGE_HOSTS
    slopes = case.model.ode.jacobians(equilibria.time, x, case.p)[:, infected][:, :, infected]
    if not np.isfinite(slopes).all() or strains.closure(strains.groups[0]) != tuple(infected):
        return False
    near, far = np.linalg.eigvals(slopes).real.max(axis=1)
    # The shocks of every regime and phase are taken with one individual in each state, or they would vanish.
    subsystem = Subsystem(equilibria, equilibria.scenario.initial, (), infected)
    shocks = np.abs(subsystem.shocks(x + 1.0)[:, [subsystem.states.index(k) for k in infected]]).sum(axis=(1, 2))
    return bool(far > DIVERGES * abs(near) and shocks[1] <= DIVERGES * shocks[0])


def _grows_for_ever(case: Case, host: int, hosts: list[int]) -> bool:
    """Whether the host's logarithm rises at every size, on average over phases and regimes, when it is alone.

    The answer is no if its growth depends on a signed state, whose long run is not known here.
    """
    equilibria, sizes, phases = case.equilibria, np.geomspace(1e-6, 1e30, 19), PHASES if case.period else 1
    x = np.tile(equilibria.scenario.initial[:, None], phases)  # the states that are not hosts keep these values
    x[[*hosts, *equilibria.infected]] = 0
    shares = equilibria.coefficients.shares[equilibria.coefficients.recurrent]
    for size in sizes[::-1]:  # most hosts have a limit, which the largest size shows at once
        x[host] = size * equilibria.region.scale
        rates = _log_growth(case, x, [host])
        if not shares @ rates.mean(axis=1) > 0 or _feels_signed(case, x, [host]):
            return False
    return True


def used_up(case: Case) -> LongRun | Decline:
    """The infection ends, if some total never drifts up, so that it is a positive supermartingale and converges.

    An infected state that drains or shakes that total must then vanish. So do the others, if they decline without it.
    """
    equilibria, x, random = case.equilibria, _mixtures(case), np.random.default_rng(0)
    # The populations range over seven decades, and the signed states far to either side.
    x[equilibria.region.unsigned] *= 10 ** random.uniform(-6, 1, x.shape[1])
    signed = equilibria.region.signed
    x[signed] += 10 * (1 + np.abs(x[signed])) * random.uniform(-1, 1, x[signed].shape) ** 3
    drift = _mean_drifts(case, x)
    # The total leaves out the states that only gain, such as the recovered of a closed epidemic.
    rows = [k for k in case.equilibria.people if not (drift[k] >= 0).all()]
    if not set(equilibria.infected) <= set(rows):
        return NOT_APPLICABLE
    if (drift[rows].sum(axis=0) > 10 * LAST_DIGITS * np.abs(drift[rows]).sum(axis=0)).any():
        return NOT_APPLICABLE
    draining = [k for k in equilibria.infected if _drains(case, x, k, rows)]
    others = [k for k in equilibria.infected if k not in draining]
    x[draining] = 0
    if not draining or (others and not (_mean_drifts(case, x)[others].sum(axis=0) < 0).all()):
        return NOT_APPLICABLE
    base = np.where(np.isin(np.arange(len(x)), equilibria.infected), 0, equilibria.scenario.initial)
    note = "The population never grows on average, and shrinks while there is infection, so that cannot last."
    if equilibria.has_wandering_total:
        note = (
            "The population never grows on average, and chance changes it while there is infection, so that must end."
        )
    return LongRun([Place(equilibria, base, (), frozenset(equilibria.infected))], "numerical", note, is_complete=True)


def _drains(case: Case, x: np.ndarray, state: int, rows: list[int]) -> bool:
    """Whether the logarithm of the total of `rows` falls with this infected state, among the hosts `x` and alone."""
    among_hosts = x.copy()
    among_hosts[[k for k in case.model.infected if k != state]] = 0
    for own in (among_hosts, _nearly_alone(case, [state])):
        flows = np.abs(_mean_drifts(case, own)[rows]).sum(axis=0).reshape(-1, own.shape[1]) / own[rows].sum(axis=0)
        falls = (_log_growth(case, own, rows) < -NEUTRAL * flows).any(axis=0)
        if 2 * falls.sum() <= len(falls):  # it must fall at most of the points, in some regime
            return False
    return True
