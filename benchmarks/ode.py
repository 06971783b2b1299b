"""One solution of an ODE, beside libroadrunner's CVODE at equal accuracy: `python benchmarks/ode.py`.

The model is Ma's in July 2020, at the 76 days of its fit. Each side gets the loosest of a ladder of tolerances at which
every state is within the stated share of SciPy's DOP853. A solution starts from the values, as a fit's does.
"""

import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import roadrunner
from common import hardware, interleaved, one_core, ratio
from scipy.integrate import solve_ivp

import epirepro
from epirepro.exchange.exporting import export_sbml
from epirepro.model.build import model_of, parameter_vector
from epirepro.ode.solver import solve_ode

TIMES = np.arange(76.0)
REPEATS = 200
TOLERANCES = 10 ** -np.arange(3, 14, 0.25)


def loosest(solve: Callable[[float], np.ndarray], exact: np.ndarray, accuracy: float) -> float:
    return next(tolerance for tolerance in TOLERANCES if np.allclose(np.array(solve(tolerance)), exact, accuracy, 0))


def main() -> None:
    one_core()
    paper = epirepro.load("ma")
    scenario = paper.scenario("july_2020")
    model, p, start = model_of(scenario), parameter_vector(scenario), scenario.initial
    exact = solve_ivp(model.ode, TIMES[[0, -1]], start, "DOP853", TIMES, args=(p,), rtol=3e-14, max_step=0.1).y.T
    with tempfile.TemporaryDirectory() as folder:
        export_sbml(paper, scenario.name, Path(folder, "model.xml"))
        rival = roadrunner.RoadRunner(str(Path(folder, "model.xml")))
    rival.timeCourseSelections = list(scenario.structure.names)

    def ours(tolerance: float) -> np.ndarray:
        return solve_ode(model, p, start, TIMES, tolerance)

    def tuned(tolerance: float) -> np.ndarray:
        rival.integrator.relative_tolerance = rival.integrator.absolute_tolerance = tolerance
        return theirs()

    def theirs() -> np.ndarray:
        rival.reset()
        return rival.simulate(TIMES[0], TIMES[-1], len(TIMES))

    print(f"{hardware()}, libroadrunner {roadrunner.__version__}")
    for accuracy in (1e-6, 1e-8, 1e-10):
        own = loosest(ours, exact, accuracy)
        cases = {"epirepro": lambda own=own: [ours(own) for _ in range(REPEATS)]}
        for name, is_stiff in (("BDF", True), ("Adams", False)):
            rival.integrator.stiff = is_stiff
            loosest(tuned, exact, accuracy)
            seconds = interleaved(cases | {name: lambda: [theirs() for _ in range(REPEATS)]}, 9)
            times = ", ".join(f"{who} {statistics.median(s) / REPEATS * 1e6:.0f} µs" for who, s in seconds.items())
            print(f"Within {accuracy:g}: {times}; {ratio(seconds[name], seconds['epirepro']):.2f} times as fast")


if __name__ == "__main__":
    main()
