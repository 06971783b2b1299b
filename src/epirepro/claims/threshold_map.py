"""Where a paper's theorems speak, over transmission and noise, beside R0 = 1 and the true boundary."""

import json
import math
from typing import Any

import numpy as np
import xarray as xr

from epirepro.analysis.derived import holds
from epirepro.claims.threshold_line import Line
from epirepro.errors import InputError, SimulationError, UndefinedError
from epirepro.exponents.invasions import invasion_exponent
from epirepro.exponents.measurements import Effort
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.theorem import TheoremClaim
from epirepro.paper.schema.figures import ThresholdMap

#: Each of these points across takes a simulation for every strain and level of noise.
_STRAIN_CELLS = 10
#: The cells along each axis on which the conditions are evaluated.
_CELLS, _COARSE_CELLS = 300, 50


def threshold_map(paper: Paper, seed: int, thorough: bool = False) -> xr.Dataset:
    """Map the plane of transmission and noise: where each theorem's conditions hold, R0 = 1, and the exponent is 0."""
    section = paper.document.threshold_map
    assert section
    scenario = paper.scenario(section.scenario)
    theorems = _theorems_shown(paper, section)
    across, up = section.transmission, section.noise
    # Conditions on derived values are worked out point by point, so they get a coarser grid.
    scope = scenario.probe()
    scenario.satisfies([text for theorem in theorems for text in theorem.conditions], scope)
    cells = _COARSE_CELLS if any(key.startswith("model.") for key, _ in scope.visited) else _CELLS
    transmission, noise, levels = across.grid(cells), up.grid(cells), up.grid(25 if thorough else 11)
    plane = scenario.moved(across.parameters, transmission[None, :]).moved(up.parameters, noise[:, None])
    regions = [np.broadcast_to(holds(plane, theorem.conditions), (cells, cells)) for theorem in theorems]
    line = Line(across.parameters, seed)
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
            "conclusion": ("theorem", np.array([theorem.threshold_side for theorem in theorems], str)),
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
    theorems = [claim for claim in theorems if (claim.id in section.theorems if section.theorems else claim.is_mapped)]
    if unknown := section.conditions.keys() - {claim.id for claim in theorems}:
        raise InputError(f"threshold_map.conditions names '{min(unknown)}', which is no theorem of the map")
    return [t.model_copy(update={"conditions": section.conditions.get(t.id, t.conditions)}) for t in theorems]


def _boundaries(
    line: Line, section: ThresholdMap, scenario: Scenario, levels: np.ndarray, effort: Effort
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
