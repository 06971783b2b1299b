"""The claims that paths from the scenario's own start decide: means at a time, peaks, and regions that are left."""

import numpy as np

from . import estimates
from .claims import Claim, stated_range, stated_value
from .draws import Draws
from .estimates import Estimate
from .long_run import LIGHT_TAIL, USABLE_ERROR, are_complete, recovery_rate
from .model import Model, rounded
from .simulation import FINE_STEP, Run, Simulator, without_noise

PATHS = 400
RECORDS = 20
MOST_STEPS = 400
# A logarithm with a larger standard deviation gives a mean that rests on rare paths.
WIDEST_LOGARITHM = 1.0
# Records of the ODE for each unit of the fastest time scale, which find a peak to a part in a thousand.
PEAK_RECORDS = 20


def short_runs(model: Model, duration: float, seed: int) -> list[Run]:
    """Return a run from the scenario's start, and its twin with twice the step. A failed run gives none."""
    simulator = Simulator(model, seed)
    start = simulator.own_start(PATHS if model.is_random else 1)
    step = min(FINE_STEP / simulator.fastest, duration / RECORDS / 2)
    if duration / step > MOST_STEPS:
        return []
    runs = [simulator.run(start, duration, RECORDS, step * coarseness) for coarseness in (1, 2)]
    return runs if are_complete(runs) else []


def usable_mean(model: Model, samples: list[np.ndarray]) -> Estimate | None:
    """Return the mean of one value a path, unless it is imprecise or rests on rare paths."""
    mean = estimates.pooled(samples, model.is_random)
    is_narrow = np.log(samples[0]).std() < WIDEST_LOGARITHM and model.tail_index(model.positive) > LIGHT_TAIL / 2
    return mean if is_narrow and mean.is_within(USABLE_ERROR) else None


def short_run_claims(model: Model, seed: int, draws: Draws) -> list[Claim]:
    """Return claims about the first few times to recover."""
    duration = rounded(draws.scale(1, 12) / recovery_rate(model), 2)
    runs = short_runs(model, duration, seed)
    if not runs:
        return []
    claims = []
    for state in ("I", draws.choice([state for state in model.positive if state != "I"])):
        mean = usable_mean(model, [np.exp(run.logs(state)[-1]) for run in runs])
        if mean:
            claims.append(stated_value("mean_at", {"of": state, "at": duration}, mean, model.is_random, draws))
    mean = usable_mean(model, [run.values("I").mean(axis=0) for run in runs])
    if mean:
        keys = {"of": "I", "during": [0, duration]}
        claims.append(stated_value("time_mean", keys, mean, model.is_random, draws))

    # A region that holds the start, and that a tenth of the paths leave by far, is invariant in no reading.
    high = np.exp(np.quantile(runs[0].logs("I").max(axis=0), 0.9))
    if high > 1.5 * model.initial["I"]:
        ceiling = rounded((model.initial["I"] + high) / 2)
        keys = {"region": f"I <= {ceiling:g}", "note": f"Paths reach {high:.3g}."}
        claims.append(Claim(False, "invariant", keys))
    return claims


def peak_claims(model: Model, t_end: float, draws: Draws) -> list[Claim]:
    """Return a claim about the highest value of I in the ODE."""
    simulator = Simulator(without_noise(model), seed=0)
    records = int(PEAK_RECORDS * t_end * simulator.fastest)
    if model.switching or records > 20_000:
        return []
    run = simulator.run(simulator.own_start(1), t_end, records, t_end / records)
    if not run.is_complete:
        return []
    logs = run.logs("I")[:, 0]
    top = int(logs.argmax())
    # A peak between two records is higher than both by less than the fall to a neighbour.
    fall = np.ptp(logs[top - 1 : top + 2]) if 0 < top < records else 0.0
    peak = Estimate(float(np.exp(logs[top])), float(np.exp(logs[top]) * fall))
    return [stated_range("model.peak.I", peak, False, draws)] if peak.is_within(USABLE_ERROR) else []
