"""The default scheme against NumPy's Milstein at equal accuracy: `python benchmarks/accuracy.py`.

The accuracy is a bias of 0.1 % in the mean of I1 at t = 100. Each scheme's bias is measured on the same Brownian
paths as a run with a much shorter step, which removes nearly all of the sampling error. NumPy gets its longest step
that is accurate enough, by interpolation. epirepro gets the longest of those measured that is.
"""

import statistics

import numpy as np
import rivals
from common import DT, PATHS, STEPS, engine, hardware, interleaved, one_core, ratio, workload
from rivals import INITIAL, NOISE, RATES

HORIZON, TARGET = STEPS * DT, 1e-3
FINEST = 40_960  # steps of the reference, which every other count divides
SAMPLE = 2048


def rates(x: np.ndarray) -> np.ndarray:
    return np.array(rivals.drift(x, RATES))


def heun(x: np.ndarray, h: float) -> np.ndarray:
    first = rates(x)
    return x + h / 2 * (first + rates(x + h * first))


def stepped(scheme: str, x: np.ndarray, h: float, shock: np.ndarray) -> np.ndarray:
    variance = NOISE[:, None] ** 2 * h
    if scheme == "milstein":
        return x + h * rates(x) + x * (shock + (shock * shock - variance) / 2)
    return heun(heun(x, h / 2) * np.exp(shock - variance / 2), h / 2)


def biases(cases: list[tuple[str, int]]) -> dict[tuple[str, int], tuple[float, float]]:
    """The relative bias and its standard error, for each scheme and number of steps."""
    random, cases = np.random.default_rng(1), [("splitting", FINEST), *cases]
    states = {case: np.tile(INITIAL[:, None], SAMPLE) for case in cases}
    shocks = {case: np.zeros((5, SAMPLE)) for case in cases}
    for step in range(1, FINEST + 1):
        shock = NOISE[:, None] * np.sqrt(HORIZON / FINEST) * random.standard_normal((5, SAMPLE))
        for case in cases:
            shocks[case] += shock
            if step % (FINEST // case[1]) == 0:
                states[case] = stepped(case[0], states[case], HORIZON / case[1], shocks[case])
                shocks[case][:] = 0
    reference = states[cases[0]][2]
    gaps = {case: (states[case][2] - reference) / reference.mean() for case in cases[1:]}
    return {case: (gap.mean(), gap.std() / np.sqrt(SAMPLE)) for case, gap in gaps.items()}


def main() -> None:
    print(hardware())
    one_core()
    found = biases([("milstein", 10_240), ("milstein", 20_480), ("splitting", 160), ("splitting", 320)])
    steps = {}
    for (scheme, count), (bias, error) in found.items():
        print(f"{scheme:10} dt {HORIZON / count:.4f}: bias {bias:+.4%} ± {error:.4%}")
        if scheme == "milstein":  # its bias is proportional to the step
            steps[scheme] = int(np.ceil(count * abs(bias) / TARGET))
        elif abs(bias) + 3 * error < TARGET:
            steps.setdefault(scheme, count)
    print("Steps:", ", ".join(f"{scheme} {count}" for scheme, count in steps.items()))
    # With at most 1000 steps the engine records at each, so it takes the same unmerged half steps as `stepped`.
    assert steps["splitting"] <= 1000
    cases = {
        "NumPy Milstein": rivals.with_numpy(True, HORIZON / steps["milstein"]),
        "epirepro default": engine(workload("splitting", HORIZON / steps["splitting"])),
    }
    seconds = interleaved(cases, 5)
    for name, times in seconds.items():
        print(f"{name:18}{statistics.median(times):8.3f} s for {PATHS} paths")
    print(f"At equal accuracy epirepro is {ratio(*seconds.values()):.0f} times as fast")


if __name__ == "__main__":
    main()
