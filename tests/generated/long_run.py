"""The oracle for the long run: what becomes of a model from every start with infection.

A low level is never taken for extinction, since it may be a trough. A strain dies out only if it also declines while
rare, and it persists if it grows while rare. Whatever is not clear is left as None.
"""

from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from . import estimates
from .estimates import Estimate
from .model import Model
from .simulation import ABSENT, NEARLY_ZERO, RECORDS_PER_PERIOD, Run, Simulator
from .structures import EXPONENTIAL

PATHS = 24
RARE_PATHS = 16
# Horizons, in units of the slowest time scale, of the time to recover, and of the period.
SLOW_TIMES = 40
FEWEST_SLOW_TIMES = 14
RECOVERY_TIMES = 1500
PERIODS = 24
FEWEST_PERIODS = 12
# A run lasts long enough for a logarithm to move by FOLDS, and a strain is gone once it has fallen by GONE.
FOLDS = 80
GONE = 25
# A rate closer to zero than this share of the recovery rate is at the threshold.
NEAR_THRESHOLD = 0.005
# Where a second attractor may have a narrow basin, the disease must also die out with this much more transmission.
MORE_TRANSMISSION = 1.3
# A seasonal ODE may hide cycles of several periods, unless all starts meet within this many.
PERIODS_TO_MEET = 10
# The fourth moment must be finite for a standard error to be reliable.
LIGHT_TAIL = 4
USABLE_ERROR = 0.15


class Fate(Enum):
    """What becomes of a strain, or of all the infected."""

    PERSISTS = "persists"
    DIES = "dies out"
    GROWS = "grows without bound"
    DEPENDS = "dies out from some starts only"


@dataclass
class LongRun:
    """What the oracle is sure of."""

    fate: Fate | None = None
    reason: str = "no run was clear"
    strain_fates: dict[str, Fate | None] = field(default_factory=dict)
    exponent: Estimate | None = None  # Of a single strain, at the disease-free state.
    rates: dict[str, Estimate] = field(default_factory=dict)  # The limits of ln X/t, where they are not zero.
    means: dict[str, Estimate] = field(default_factory=dict)
    has_one_law: bool = False  # With every state present. Without noise it is a point or a periodic orbit.
    has_cycle: bool = False  # The model has no noise and no seasons, and yet never comes to rest.
    seasonal_gap: float = 0.0


def observe(model: Model, seed: int) -> LongRun:
    """Return the long-run behaviour of a model."""
    if model.is_single_outbreak:
        return certain_extinction(model, "R is bounded and gains gamma*I, so I is integrable")
    if model.is_absorbed:
        return certain_extinction(model, "square-root noise reaches zero and nothing leaves it")
    simulator = Simulator(model, seed)
    horizon = choose_horizon(simulator)
    if model.demography in EXPONENTIAL:
        return observe_exponential(simulator, horizon)
    if not model.has_threshold:
        found = LongRun(Fate.PERSISTS, "imports or a sublinear incidence outweigh removal near zero")
        if is_long_enough(model, horizon):
            describe_attractor(found, model, simulator.twins(simulator.far_starts(PATHS), horizon))
        return found
    if not is_long_enough(model, horizon):
        return observe_slow_hosts(simulator)
    return observe_threshold(simulator, horizon)


def certain_extinction(model: Model, reason: str) -> LongRun:
    return LongRun(Fate.DIES, reason, dict.fromkeys(model.cases, Fate.DIES))


def recovery_rate(model: Model) -> float:
    return float(np.mean(model.parameters["gamma"]))


def choose_horizon(simulator: Simulator) -> float:
    """Return a time in which the slowest process forgets its start many times over, if that is affordable."""
    model = simulator.model
    horizon = max(SLOW_TIMES / min(model.rates), PERIODS * (model.period or 0))
    if model.is_random:
        horizon = max(horizon, RECOVERY_TIMES / recovery_rate(model))
    return min(horizon, simulator.longest_horizon())


def is_long_enough(model: Model, horizon: float) -> bool:
    return horizon >= max(FEWEST_SLOW_TIMES / min(model.rates), FEWEST_PERIODS * (model.period or 0))


def are_complete(runs: list[Run]) -> bool:
    return all(run.is_complete for run in runs)


def has_settled(model: Model, run: Run, states: list[str]) -> bool:
    """Whether each of the states has one law, or one orbit, whatever the start."""
    is_seasonal = bool(model.period)
    for state in states:
        is_mixed = model.is_random and estimates.has_mixed(run, state, is_seasonal)
        if not (is_mixed or estimates.is_one_orbit(run, state, is_seasonal)):
            return False
    return True


def has_light_tails(model: Model, states: list[str]) -> bool:
    """Whether the states have enough moments. Transmission noise squares them in the drift of ln I."""
    return model.tail_index(states) > LIGHT_TAIL * (2 if model.has_transmission_noise else 1)


def sign(model: Model, rate: Estimate, residents: list[str]) -> int:
    """Return the sign of a rate of invasion, or 0 if it is in doubt.

    A sample misses the rare high values of a heavy-tailed S. They raise the rate, and with transmission noise they
    lower it.
    """
    if abs(rate.value) < max(1.5 * rate.error, NEAR_THRESHOLD * recovery_rate(model)):
        return 0
    is_bounded = model.incidence == "frequency dependent" and model.structure != "vector-host"
    if is_bounded or has_light_tails(model, residents):
        return 1 if rate.value > 0 else -1
    return 1 if rate.value > 0 and not model.has_transmission_noise else 0


def observe_threshold(simulator: Simulator, horizon: float) -> LongRun:
    """Decide by the growth of each strain while it is rare, and by paths from far starts."""
    model = simulator.model
    numbers = tuple(range(len(model.strains)))
    uninfected = [state for state in model.positive if state not in model.infected]
    rare = simulator.twins(simulator.far_starts(RARE_PATHS, absent=numbers), horizon)
    if not are_complete(rare) or not has_settled(model, rare[0], ["S"]):
        return LongRun(reason="the hosts do not settle without the disease")
    exponents = [estimates.growth_rate(rare, strain, model.is_random) for strain in model.strains]
    alone = [sign(model, exponent, uninfected) for exponent in exponents]
    found = LongRun(reason="rare strains grow at " + " and ".join(map(str, exponents)))

    invasions, against_rival = exponents, alone
    if len(numbers) == 2:
        invasions = [invasion_rate(simulator, number, horizon) for number in numbers]
        against_rival = [sign(model, rate, model.positive) for rate in invasions]
        found.reason += ", and against the other strain at " + " and ".join(map(str, invasions))
    elif alone[0] and has_light_tails(model, uninfected) and exponents[0].is_within(USABLE_ERROR):
        found.exponent = exponents[0]

    for rate, direction in zip(invasions, against_rival, strict=True):
        if direction:
            horizon = min(max(horizon, FOLDS / abs(rate.value)), simulator.longest_horizon())
    free = simulator.twins(simulator.far_starts(PATHS), horizon)
    # With frequency dependence the disease does not fade as the hosts grow scarce, so it can take them with it.
    may_collapse = model.demography == "logistic" and model.incidence == "frequency dependent"
    if may_collapse and not (are_complete(free) and hosts_remain(model, free[0])):
        return LongRun(reason="the disease may wipe out its hosts")

    for number, case in enumerate(model.cases):
        if alone[number] > 0 and against_rival[number] > 0:
            found.strain_fates[case] = Fate.PERSISTS
        elif against_rival[number] < 0 and are_complete(free):
            found.strain_fates[case] = fate_below_threshold(simulator, number, free[0], horizon)
    fates = [found.strain_fates.get(case) for case in model.cases]
    if max(alone) > 0:
        found.fate = Fate.PERSISTS
    elif len(set(fates)) == 1:
        found.fate = fates[0]

    if all(fate is Fate.PERSISTS for fate in fates):
        describe_attractor(found, model, free)
    elif found.fate is Fate.DIES:
        found.means = late_means(model, rare, ["S"])
        if found.exponent:
            found.rates["I"] = found.exponent
    return found


def observe_slow_hosts(simulator: Simulator) -> LongRun:
    """Decide by the exponent alone, where lives are too long to simulate but S rests at Lambda/mu without disease.

    A negative exponent settles extinction only if the linear equation bounds the infected. That needs S to stay
    below its resting level, so nobody may return to it, and a transmission rate that is never negative.
    """
    model = simulator.model
    found = LongRun(reason="its time scales are too far apart to simulate")
    is_moved = "S" in model.variances or "V" in model.hosts or bool(model.jump and "S" in model.jump.states)
    if model.demography != "inflow" or is_moved or len(model.strains) > 1:
        return found
    start = simulator.own_start(RARE_PATHS)
    start[simulator.rows(model.hosts)] = np.log(NEARLY_ZERO * model.size)
    start[simulator.rows(model.infected)] = ABSENT
    start[0] = np.log(model.parameters["Lambda"] / model.parameters["mu"])
    horizon = simulator.longest_horizon() / 2
    if horizon < FEWEST_SLOW_TIMES / sorted(model.rates)[1]:
        return found
    runs = simulator.twins(start, horizon)
    if not are_complete(runs):
        return found

    exponent = estimates.growth_rate(runs, model.infected, model.is_random)
    direction = sign(model, exponent, ["Sv"])
    found.reason = f"a rare strain grows at {exponent}, and lives are too long to simulate"
    if direction and exponent.is_within(USABLE_ERROR):
        found.exponent = exponent
    has_positive_rate = not model.has_transmission_noise and not model.signed
    if direction > 0:
        found.fate = Fate.PERSISTS
    elif direction < 0 and model.structure in ("SIR", "SEIR") and has_positive_rate and not model.may_be_bistable:
        found.fate = Fate.DIES
        found.rates = {"I": exponent} if found.exponent else {}
    found.strain_fates["I"] = found.fate
    return found


def invasion_rate(simulator: Simulator, number: int, horizon: float) -> Estimate:
    """Estimate the growth of one strain while it is rare and the other is not."""
    model = simulator.model
    runs = simulator.twins(simulator.far_starts(RARE_PATHS, absent=(number,)), horizon)
    if not are_complete(runs):
        return Estimate(0.0, np.inf)
    return estimates.growth_rate(runs, model.strains[number], model.is_random)


def hosts_remain(model: Model, run: Run) -> bool:
    """Whether the hosts are not in decline, and are still many in most paths."""
    logs = run.log_total(model.hosts)
    middle = len(logs) // 2
    return bool(np.median(logs[-1]) > np.log(model.size) - 4 and np.median(logs[-1] - logs[middle]) > -0.5)


def is_gone(model: Model, run: Run, number: int) -> np.ndarray:
    """Return for each path whether a strain is very low and still falling."""
    logs = run.log_total(model.strains[number])
    return (logs[-1] < np.log(model.size) - GONE) & (logs[-1] < logs[len(logs) // 2])


def fate_below_threshold(simulator: Simulator, number: int, run: Run, horizon: float) -> Fate | None:
    """Decide about a strain that declines while rare, but may hold on where it is common."""
    model = simulator.model
    gone = is_gone(model, run, number)
    if not gone.all():
        # With noise, a level that lasts through the run may still be left in the end.
        holds_on = estimates.is_at_rest(run, model.cases[number], bool(model.period))
        return Fate.DEPENDS if holds_on.any() and not model.is_random else None
    if model.may_be_bistable:
        name = ("beta", "beta2")[number]
        raised = (np.array(model.parameters[name]) * MORE_TRANSMISSION).tolist()
        stronger = Simulator(replace(model, parameters=model.parameters | {name: raised}), seed=number)
        run = stronger.long_run(stronger.far_starts(PATHS), horizon)
        if not run.is_complete or not is_gone(model, run, number).all():
            return None
    return Fate.DIES


def describe_attractor(found: LongRun, model: Model, runs: list[Run]) -> None:
    """Record the law and the means of a model in which every strain persists."""
    if not are_complete(runs):
        return
    run = runs[0]
    found.has_one_law = has_settled(model, run, model.positive)
    if model.period:
        found.seasonal_gap = estimates.seasonal_gap(run, "I")
    if model.period and not model.is_random:
        gap = np.ptp(run.logs("I")[PERIODS_TO_MEET * RECORDS_PER_PERIOD])
        found.has_one_law &= bool(gap < 10 * estimates.SAME_POINT)
    if not model.period and not model.is_random:
        # Near a Hopf point the step of a delay equation can decide, so the twin must agree.
        found.has_one_law &= has_settled(model, runs[-1], model.positive)
        found.has_cycle = all(has_cycle(twin) for twin in runs)
    if found.has_one_law:
        found.means = late_means(model, runs, [*model.cases, *(state for state in "SR" if state in model.hosts)])


def has_cycle(run: Run) -> bool:
    """Whether I swings by a tenth or more in every path, and as widely in the last quarter as in the one before."""
    logs = estimates.late_logs(run, "I")
    earlier = np.ptp(logs[: len(logs) // 2], axis=0)
    later = np.ptp(logs[len(logs) // 2 :], axis=0)
    return bool(later.min() > 0.1 and np.abs(later / earlier - 1).max() < 0.02)


def late_means(model: Model, runs: list[Run], states: list[str]) -> dict[str, Estimate]:
    """Return those long-run means that no heavy tail or slow transient puts in doubt."""
    if model.tail_index(model.positive) < LIGHT_TAIL:
        return {}
    means = {}
    for state in states:
        series = [run.values(state) for run in runs]
        mean = estimates.late_mean(series, model.is_random)
        if mean.is_within(USABLE_ERROR) and estimates.is_light(series[0][len(series[0]) // 2 :]):
            means[state] = mean
    return means


def observe_exponential(simulator: Simulator, horizon: float) -> LongRun:
    """Decide about hosts that have no level of their own, and so grow, shrink or are regulated by the disease."""
    model = simulator.model
    found = LongRun()
    if model.demography == "shrinking":
        found = certain_extinction(model, "deaths outweigh births, so the hosts die out")
    start = simulator.far_starts(PATHS)
    run = simulator.long_run(start, horizon)
    if not run.is_complete:
        horizon = 0.7 * run.interval * len(run.means)
    if len(model.strains) > 1 or not is_long_enough(model, horizon):
        return found
    runs = simulator.twins(start, horizon)
    if not are_complete(runs):
        return found

    host_growth = model.parameters["b"] - model.parameters["mu"]
    is_regulated = model.incidence == "mass action" and host_growth > max(model.variances.values(), default=0)
    if is_regulated and has_settled(model, runs[0], model.positive):
        found = LongRun(Fate.PERSISTS, "the hosts grow without it, and all paths settle")
        describe_attractor(found, model, runs)
        if model.is_random:
            found.means = {}  # S grows exponentially through each trough of I, which can give it a heavy tail.
        return found

    rate = estimates.growth_rate(runs, model.infected, model.is_random)
    hosts = estimates.growth_rate(runs, model.hosts, model.is_random)
    # The infected cannot outgrow the hosts for ever, so they would still be climbing out of a trough.
    is_steady = rate.is_within(USABLE_ERROR) and rate.value < hosts.value + rate.error + hosts.error
    is_homogeneous = model.incidence == "frequency dependent" and not model.may_be_bistable
    if not is_steady or not (is_homogeneous or found.fate or rate.value > 0):
        return found
    found.rates["I"] = rate
    if not found.fate:
        found.fate = Fate.GROWS if rate.value > 0 else Fate.DIES
        found.reason = f"the infected grow at {rate} and the hosts at {hosts}"
    return found
