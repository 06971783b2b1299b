"""Where a paper's theorems speak, over transmission and noise, beside R0 = 1 and the true boundary."""

import json
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from epirepro.analysis.derived import holds, value_of
from epirepro.claims.kinds import TheoremClaim
from epirepro.claims.search.space import DECADES
from epirepro.errors import InputError, SimulationError, UndefinedError
from epirepro.exponents.invasions import Effort, invasion_exponent, lyapunov_exponent
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.figures import ThresholdMap

#: Each of these points across takes a simulation for every strain and level of noise.
_STRAIN_CELLS = 10


def threshold_map(paper: Paper, seed: int, thorough: bool = False) -> xr.Dataset:
    section = paper.document.threshold_map
    assert section
    scenario = paper.scenario(section.scenario)
    theorems = [claim for claim in paper.document.claims if isinstance(claim, TheoremClaim)]
    theorems = [claim for claim in theorems if not section.theorems or claim.id in section.theorems]
    for name in set(section.conditions) - {claim.id for claim in theorems}:
        raise InputError(f"threshold_map.conditions names '{name}', which is no theorem of the map")
    theorems = [t.model_copy(update={"conditions": section.conditions.get(t.id, t.conditions)}) for t in theorems]
    across, up = section.transmission, section.noise
    # Conditions on derived values are worked out point by point, so they get a coarser grid.
    scope = scenario.scope(derived=lambda _: np.float64(1))
    scenario.satisfies([text for theorem in theorems for text in theorem.conditions], scope)
    cells = 50 if any(key.startswith("model.") for key, _ in scope.visited) else 300
    transmission, noise, levels = across.grid(cells), up.grid(cells), up.grid(25 if thorough else 11)
    plane = scenario.moved(across.parameters, transmission[None, :]).moved(up.parameters, noise[:, None])
    regions = [np.broadcast_to(holds(plane, theorem.conditions), (cells, cells)) for theorem in theorems]
    line = _Line(across.parameters, seed)
    effort = Effort(paths=256 if thorough else 128, steps=8000 if thorough else 2000, careful=False)
    deterministic: list[float] = []
    boundary: list[tuple[float, float]] = []
    guess = scenario.level(across.parameters[0]) or across.range[1]
    for level in levels:
        row = scenario.moved(up.parameters, level)
        deterministic.append(line.unit_r0(row, deterministic[-1] if deterministic else guess))
        guess = next(
            value for value in [*(b[0] for b in boundary[-1:]), deterministic[-1], guess] if math.isfinite(value)
        )
        boundary.append(line.zero_exponent(row, guess, effort))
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


def _weakest_strain(
    section: ThresholdMap, scenario: Scenario, grid: tuple[np.ndarray, np.ndarray], true: Any, seed: int, effort: Effort
) -> dict[str, Any]:
    """The least of the strains' rates of invasion, on a grid, since it need not rise with transmission."""
    structure, (levels, transmission) = scenario.structure, grid
    states = structure.select(section.strains)
    if not set(states) <= set(structure.select(scenario.model.infected)):
        raise InputError("threshold_map.strains takes infected states")
    least = np.full((2, len(levels), len(transmission)), np.nan)
    for row, column in np.ndindex(least.shape[1:]):
        if transmission[min(column + 1, len(transmission) - 1)] < true[row]:  # all die out, here and at the next point
            continue
        point = scenario.moved(section.noise.parameters, levels[row])
        point = point.moved(section.transmission.parameters, transmission[column])
        with suppress(UndefinedError, SimulationError):
            found = [invasion_exponent(point, seed, state, "map", effort=effort) for state in states]
            least[:, row, column] = min((exponent.value, exponent.standard_error) for exponent in found)
    dimensions, name = ("level", "strain_transmission"), "the least of the strains' rates of invasion"
    return {
        "strain_transmission": ("strain_transmission", transmission),
        "weakest_strain": (dimensions, least[0], {"long_name": f"{name}; NaN where not computed"}),
        "weakest_strain_error": (dimensions, least[1], {"long_name": "its standard error"}),
    }


class _Line:
    """Roots along the transmission axis, sought in logarithms."""

    def __init__(self, names: list[str], seed: int) -> None:
        self._names, self._seed = names, seed

    def unit_r0(self, scenario: Scenario, guess: float) -> float:
        def excess(log: float) -> float:
            return float(value_of(scenario.moved(self._names, math.exp(log)), "model.R0")) - 1

        return math.exp(_root(cache(excess), math.log(guess), 1e-9))

    def zero_exponent(self, scenario: Scenario, guess: float, effort: Effort) -> tuple[float, float]:
        """The root and its standard error. Every evaluation uses the same random numbers, so the curve is smooth."""

        @cache
        def exponent(log: float) -> tuple[float, float]:
            try:
                found = lyapunov_exponent(scenario.moved(self._names, math.exp(log)), self._seed, "map", effort=effort)
            except (UndefinedError, SimulationError):
                return math.nan, math.nan
            return found.value, found.standard_error

        start = math.log(guess)
        root = _root(lambda log: exponent(log)[0], start, 1e-3 if exponent(start)[1] else 1e-9)
        if math.isnan(root):
            return math.nan, math.nan
        error = exponent(root)[1] and exponent(root)[1] * 0.1 / abs(exponent(root + 0.1)[0] - exponent(root)[0])
        return math.exp(root), math.exp(root) * (error and math.hypot(error, 3e-4))

    def gaps(
        self, scenario: Scenario, theorems: Sequence[TheoremClaim], effort: Effort, guess: float
    ) -> dict[str, Any]:
        """At the paper's own noise: the transmission at which each criterion flips, and the true threshold."""
        unit = self.unit_r0(scenario, guess)
        true, error = self.zero_exponent(scenario, unit if math.isfinite(unit) else guess, effort)
        logs = math.log10(true if math.isfinite(true) else guess) + np.linspace(-DECADES, DECADES, 241)
        flips = []
        for theorem in theorems:

            def satisfied(logs: np.ndarray, conditions: list[str] = theorem.conditions) -> np.ndarray:
                return np.broadcast_to(holds(scenario.moved(self._names, 10**logs), conditions), logs.shape)

            found = [
                {"at": 10**log, "holds": "above" if side > 0 else "below"}
                for log, side in _edges(satisfied, logs, 1e-8)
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
    """The root of an increasing function, within DECADES of `start`; NaN if there is none."""
    start = start if math.isfinite(start) else 0.0
    value, inner, stride = function(start), start, 0.15
    while math.isfinite(value) and abs(inner - start) < DECADES * math.log(10):
        outer = inner - math.copysign(stride, value)
        if function(outer) * value <= 0:
            return float(brentq(function, inner, outer, xtol=accuracy))
        inner, value, stride = outer, function(outer), 2 * stride
    return math.nan
