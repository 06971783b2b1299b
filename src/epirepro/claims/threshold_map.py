"""Where a paper's theorems speak, over transmission and noise, beside R0 = 1 and the true boundary."""

import json
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import xarray as xr

from epirepro.analysis.derived import holds, value_of
from epirepro.claims.search.space import DECADES
from epirepro.errors import InputError, SimulationError, UndefinedError
from epirepro.exponents.invasions import invasion_exponent, lyapunov_exponent
from epirepro.exponents.measurements import Effort
from epirepro.numerics.roots import nearest_root
from epirepro.numerics.tolerances import SOLVED
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.formulas import TheoremClaim
from epirepro.paper.schema.figures import ThresholdMap

#: Each of these points across takes a simulation for every strain and level of noise.
_STRAIN_CELLS = 10
#: The root of a simulated exponent is sought to the first accuracy in its logarithm, which leaves the second error.
_SAMPLED_ROOT, _SAMPLED_ROOT_ERROR = 1e-3, 3e-4
#: The place at which a theorem's conditions flip is found to this many decades.
_EDGE = 1e-8
#: A root is sought this far from its first guess, in logarithms. Each stride is twice the last, to beyond `DECADES`.
_REACHES = 0.15 * (2.0 ** np.arange(1, 8) - 1)
#: The cells along each axis on which the conditions are evaluated.
_CELLS, _COARSE_CELLS = 300, 50
#: The exponent's slope, which turns its error into the root's, is taken over this step in the logarithm.
_SLOPE_STEP = 0.1


def threshold_map(paper: Paper, seed: int, thorough: bool = False) -> xr.Dataset:
    """Map the plane of transmission and noise: where each theorem's conditions hold, R0 = 1, and the exponent is 0."""
    section = paper.document.threshold_map
    assert section
    scenario = paper.scenario(section.scenario)
    theorems = _theorems_shown(paper, section)
    across, up = section.transmission, section.noise
    # Conditions on derived values are worked out point by point, so they get a coarser grid.
    scope = scenario.scope(derived=lambda _: np.float64(1))
    scenario.satisfies([text for theorem in theorems for text in theorem.conditions], scope)
    cells = _COARSE_CELLS if any(key.startswith("model.") for key, _ in scope.visited) else _CELLS
    transmission, noise, levels = across.grid(cells), up.grid(cells), up.grid(25 if thorough else 11)
    plane = scenario.moved(across.parameters, transmission[None, :]).moved(up.parameters, noise[:, None])
    regions = [np.broadcast_to(holds(plane, theorem.conditions), (cells, cells)) for theorem in theorems]
    line = _Line(across.parameters, seed)
    effort = Effort(paths=256 if thorough else 128, steps=8000 if thorough else 2000, careful=False)
    deterministic, boundary, guess = _boundaries(line, section, scenario, levels, effort)
    true, errors = np.transpose(boundary)
    gaps = line.gaps(scenario, theorems, Effort(paths=1024 if thorough else 256, steps=8000, careful=False), guess)
    coarse = across.grid(_STRAIN_CELLS * (2 if thorough else 1))
    strains = _weakest_strain(section, scenario, (levels, coarse), true, seed, effort) if section.strains else {}
    return xr.Dataset(
        {
            **strains,
            "conditions_hold": (
                ("theorem", "noise", "transmission"),
                np.array(regions, np.int8).reshape(-1, cells, cells),
            ),
            "conclusion": ("theorem", np.array([theorem.conclusion for theorem in theorems], str)),
            "unit_R0": ("level", deterministic, {"long_name": "transmission at which R0 = 1; NaN where there is none"}),
            "true_boundary": ("level", true, {"long_name": "transmission at which the exponent is 0; NaN where none"}),
            "true_boundary_error": ("level", errors, {"long_name": "its standard error"}),
        },
        {
            "theorem": np.array([t.id for t in theorems], str),
            "transmission": transmission,
            "noise": noise,
            "level": levels,
        },
        {
            "scenario": scenario.name,
            "seed": seed,
            "transmission_parameters": ", ".join(across.parameters),
            "noise_parameters": ", ".join(up.parameters),
            "paper_transmission": scenario.level(across.parameters[0]),
            "paper_noise": scenario.level(up.parameters[0]),
            "gaps": json.dumps(gaps, ensure_ascii=False),
        },
    )


def _theorems_shown(paper: Paper, section: ThresholdMap) -> list[TheoremClaim]:
    """The map's theorems, each with its conditions as the paper states them."""
    theorems = [claim for claim in paper.document.claims if isinstance(claim, TheoremClaim)]
    theorems = [claim for claim in theorems if not section.theorems or claim.id in section.theorems]
    if unknown := section.conditions.keys() - {claim.id for claim in theorems}:
        raise InputError(f"threshold_map.conditions names '{min(unknown)}', which is no theorem of the map")
    return [t.model_copy(update={"conditions": section.conditions.get(t.id, t.conditions)}) for t in theorems]


def _boundaries(
    line: "_Line", section: ThresholdMap, scenario: Scenario, levels: np.ndarray, effort: Effort
) -> tuple[list[float], list[tuple[float, float]], float]:
    """Find where R0 is 1 and where the exponent is 0, with its error, at each level of noise. The last guess follows.

    Each search starts from the root at the level before, where there is one.
    """
    unit_r0: list[float] = []
    true: list[tuple[float, float]] = []
    guess = scenario.level(section.transmission.parameters[0]) or section.transmission.range[1]
    for level in levels:
        row = scenario.moved(section.noise.parameters, level)
        unit_r0.append(line.unit_r0(row, unit_r0[-1] if unit_r0 else guess))
        guess = next(filter(math.isfinite, [true[-1][0] if true else math.nan, unit_r0[-1], guess]))
        true.append(line.zero_exponent(row, guess, effort))
    return unit_r0, true, guess


def _weakest_strain(
    section: ThresholdMap, scenario: Scenario, grid: tuple[np.ndarray, np.ndarray], true: Any, seed: int, effort: Effort
) -> dict[str, Any]:
    """The least of the strains' rates of invasion, on a grid, since it need not rise with transmission."""
    structure, (levels, transmission) = scenario.structure, grid
    states = structure.select(section.strains)
    if not set(states) <= set(structure.select(scenario.model.infected)):
        raise InputError("threshold_map.strains takes infected states")
    least = np.full((2, len(levels), len(transmission)), np.nan)
    causes: dict[str, None] = {}
    for row, column in np.ndindex(least.shape[1:]):
        if transmission[min(column + 1, len(transmission) - 1)] < true[row]:  # all die out, here and at the next point
            continue
        point = scenario.moved(section.noise.parameters, levels[row])
        point = point.moved(section.transmission.parameters, transmission[column])
        try:
            found = [invasion_exponent(point, seed, state, "map", effort=effort) for state in states]
            least[:, row, column] = min((exponent.value, exponent.standard_error) for exponent in found)
        except (UndefinedError, SimulationError) as error:
            causes[str(error)] = None
    dimensions, name = ("level", "strain_transmission"), "the least of the strains' rates of invasion"
    return {
        "strain_transmission": ("strain_transmission", transmission),
        "weakest_strain": (
            dimensions,
            least[0],
            {"long_name": f"{name}; NaN where not computed", "undefined": "; ".join(causes)},
        ),
        "weakest_strain_error": (dimensions, least[1], {"long_name": "its standard error"}),
    }


class _Line:
    """Roots along the transmission axis, sought in logarithms."""

    def __init__(self, names: list[str], seed: int) -> None:
        self._names, self._seed = names, seed

    def unit_r0(self, scenario: Scenario, guess: float) -> float:
        """The transmission at which R0 is 1; NaN if there is none."""

        def excess(log: float) -> float:
            return float(value_of(scenario.moved(self._names, math.exp(log)), "model.R0")) - 1

        return math.exp(_root(cache(excess), math.log(guess), SOLVED))

    def zero_exponent(self, scenario: Scenario, guess: float, effort: Effort) -> tuple[float, float]:
        """The transmission at which the exponent is 0, and its standard error.

        Every evaluation uses the same random numbers, so the curve is smooth.
        """

        @cache
        def exponent(log: float) -> tuple[float, float]:
            try:
                found = lyapunov_exponent(scenario.moved(self._names, math.exp(log)), self._seed, "map", effort=effort)
            except (UndefinedError, SimulationError):
                return math.nan, math.nan
            return found.value, found.standard_error

        start = math.log(guess)
        root = _root(lambda log: exponent(log)[0], start, _SAMPLED_ROOT if exponent(start)[1] else SOLVED)
        if math.isnan(root):
            return math.nan, math.nan
        value, error = exponent(root)
        if not error:
            return math.exp(root), 0.0
        # The exponent's error, over its slope, is the error in the logarithm of the root.
        log_error = error * _SLOPE_STEP / abs(exponent(root + _SLOPE_STEP)[0] - value)
        return math.exp(root), math.exp(root) * math.hypot(log_error, _SAMPLED_ROOT_ERROR)

    def gaps(
        self, scenario: Scenario, theorems: Sequence[TheoremClaim], effort: Effort, guess: float
    ) -> dict[str, Any]:
        """The transmission at which each criterion flips, and the true threshold, at the paper's own noise."""
        unit = self.unit_r0(scenario, guess)
        true, error = self.zero_exponent(scenario, unit if math.isfinite(unit) else guess, effort)
        # The edges of the conditions are sought at twenty points a decade, on both sides of the threshold.
        logs = math.log10(true if math.isfinite(true) else guess) + np.linspace(-DECADES, DECADES, 241)
        flips = []
        for theorem in theorems:

            def satisfied(logs: np.ndarray, conditions: list[str] = theorem.conditions) -> np.ndarray:
                return np.broadcast_to(holds(scenario.moved(self._names, 10**logs), conditions), logs.shape)

            found = [
                {"at": 10**log, "holds": "above" if side > 0 else "below"}
                for log, side in _edges(satisfied, logs, _EDGE)
            ]
            flips.append({"id": theorem.id, "conclusion": theorem.conclusion, "edges": found})
        numbers = {"unit_R0": unit, "true": true, "true_error": error}
        return {"parameter": self._names[0], "theorems": flips} | {
            k: v if math.isfinite(v) else None for k, v in numbers.items()
        }


def _edges(satisfied: Callable[[np.ndarray], np.ndarray], logs: np.ndarray, accuracy: float) -> list[tuple[float, int]]:
    """Where a condition flips along `logs`: the last place at which it holds, and +1 if it holds above that place."""
    inside, found = np.broadcast_to(satisfied(logs), logs.shape), []
    for k in np.flatnonzero(inside[1:] != inside[:-1]):
        good, bad = (logs[k], logs[k + 1]) if inside[k] else (logs[k + 1], logs[k])
        while abs(bad - good) > accuracy:
            finer = np.linspace(good, bad, 12)
            first_bad = 1 + int(np.argmin(np.append(satisfied(finer[1:-1]), False)))
            good, bad = finer[first_bad - 1], finer[first_bad]
        found.append((float(good), -1 if inside[k] else 1))
    return found


def _root(function: Callable[[float], float], start: float, accuracy: float) -> float:
    """The root of an increasing function, within the last of `_REACHES` from `start`; NaN if there is none."""
    start = start if math.isfinite(start) else 0.0
    root = nearest_root(function, start, [start - math.copysign(1, function(start)) * _REACHES], accuracy)
    return math.nan if root is None else root
