"""An ensemble as a self-describing dataset. docs/results.md lists what it holds."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from epirepro.errors import SimulationError
from epirepro.model.build import model_of
from epirepro.numerics import tolerances
from epirepro.ode.solver import negative_part, solve_ode
from epirepro.paper.extras import combinations
from epirepro.paper.scenario import Scenario
from epirepro.results.store import stamped
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import Ensemble, run_ensemble
from epirepro.simulation.inter_event import inter_event_system
from epirepro.simulation.kernel.layout import LANES, TINY
from epirepro.simulation.schemes import SCHEMES

QUANTILES = (0.025, 0.25, 0.5, 0.75, 0.975)
SAMPLE_PATHS = 8
_BINS = 80
#: Histograms leave out this share at each end, so that a heavy tail does not squeeze the bulk into one bin.
_TAIL = 0.002


def paths_to_keep(run: Run) -> int:
    """Bands and histograms come from the first paths only, so that memory does not grow with the ensemble."""
    affordable = 20_000_000 // (len(run.grid.marks) * len(run.system.x))
    return min(1024, max(LANES, affordable // LANES * LANES))


def simulated(
    scenario: Scenario, run: Run, paths: range, threads: int, advance: Callable[[int], None] | None = None
) -> Ensemble:
    """Run the paths. If they fail and the ODE does too, no step can help, and the ODE's solver knows the cause."""
    try:
        return run_ensemble(run, paths, paths_to_keep(run), threads, advance)
    except SimulationError as error:
        try:
            solve_ode(model_of(scenario), run.parameters, scenario.initial, run.grid.times)
        except SimulationError as cause:
            raise SimulationError(f"the paths became infinite or NaN, and without noise {cause}") from error
        raise


def ensemble_dataset(scenario: Scenario, run: Run, ensemble: Ensemble, seed: int) -> xr.Dataset:
    grid, names, kept = run.grid, list(run.system.states), ensemble.kept
    times = grid.times
    mean, sd = ensemble.moments.mean_and_sd()
    ode = solve_ode(model_of(scenario), run.parameters, scenario.initial, times)
    ordered = [np.sort(kept[grid.burn_in_mark :, state], axis=None) for state in range(len(names))]
    density, edges = zip(*(_histogram(values, len(values)) for values in ordered), strict=True)
    log_density, log_edges = zip(*(_histogram(np.log10(v[v > 0]), len(v)) for v in ordered), strict=True)
    by_time, by_path = ("time", "state"), ("path", "state")
    variables: dict[str, tuple[Any, Any, str]] = {
        "final_state": (by_path, ensemble.final, "state at t_end"),
        "time_average": (by_path, ensemble.average, "mean over time after burn_in"),
        "ensemble_mean": (by_time, mean, "mean over all paths"),
        "ensemble_sd": (by_time, sd, "standard deviation over all paths; 0 for one path"),
        "sample_paths": (("sample", *by_time), np.moveaxis(kept[:, :, :SAMPLE_PATHS], 2, 0), "the first paths"),
        "band": (("quantile", *by_time), _quantiles(kept), "quantiles over the first band_paths paths"),
        "ode": (by_time, ode, "solution without noise"),
        "density": (("state", "bin"), np.array(density), "probability density after burn_in"),
        "density_edges": (("state", "edge"), np.array(edges), "bin edges of density"),
        "log_density": (("state", "bin"), np.array(log_density), "probability density of log10(state) after burn_in"),
        "log_density_edges": (("state", "edge"), np.array(log_edges), "bin edges of log_density, in log10(state)"),
        "boundary_interventions": ("state", ensemble.clipped, "steps in which a negative value was set to zero"),
        "underflow_paths": ("state", ensemble.held, f"paths in which the state fell to {TINY:g} and was held there"),
    }
    if len(ensemble.regimes):
        regimes = ensemble.regimes[:, :SAMPLE_PATHS].T + np.int8(1)
        variables["sample_regimes"] = (("sample", "time"), regimes, "regime of the first paths, counted from 1")
        variables["ode"] = (by_time, ode, "solution without noise, with the rates averaged over the regimes")
    settings = scenario.settings
    if settings.calibrate:
        observed = scenario.along(settings.calibrate.observe[0].expression, kept, times)
        variables["observed_band"] = (
            ("quantile", "time"),
            _quantiles(observed),
            "band of the first observed expression",
        )
        variables["observed_sample"] = (("sample", "time"), observed[:, :SAMPLE_PATHS].T, "its first paths")
    parameters = dict(zip(map(scenario.spelling, scenario.parameters), run.parameters.tolist(), strict=True))
    definitions = [f"{name} = {text}" for name, text in scenario.model.let.items()]
    dataset = xr.Dataset(
        {name: (dims, values, {"long_name": meaning}) for name, (dims, values, meaning) in variables.items()},
        {
            "state": names,
            "time": times,
            "path": np.arange(len(ensemble.final)),
            "sample": np.arange(min(SAMPLE_PATHS, kept.shape[2])),
            "quantile": list(QUANTILES),
        },
        {
            "scenario": scenario.name,
            "equations": "\n".join([*(str(equation) for equation, _ in scenario.equations), *definitions]),
            "parameters": json.dumps(parameters, ensure_ascii=False),
            "initial": json.dumps(dict(zip(names, scenario.initial.tolist(), strict=True)), ensure_ascii=False),
            "scheme": run.scheme,
            "scheme_description": _scheme_description(run),
            "step": run.stepped.step,
            "step_source": "file" if settings.dt else "chosen from the rates",
            "t_end": times[-1],
            "burn_in": times[grid.burn_in_mark],
            "seed": seed,
            "band_paths": kept.shape[2],
            "refined_steps": ensemble.refined,
        },
    )
    if len(ensemble.regimes):
        labels = combinations(scenario.chance, scenario.structure.sizes)
        names = [", ".join(f"{chain} = {regime}" for chain, regime in label.items()) for label in labels]
        dataset.sample_regimes.attrs["regimes"] = json.dumps(names, ensure_ascii=False)
    if negative := negative_part(model_of(scenario), times, ode):
        dataset.attrs["ode_warning"] = negative
    return stamped(dataset)


def _scheme_description(run: Run) -> str:
    system, scheme = run.system, SCHEMES[run.scheme]
    if system.is_diffusion:
        return scheme.describe(run.system)
    parts = [scheme.describe(inter_event_system(run.system).system)]
    events = [name for name, present in (("jumps", system.jumps), ("switches of regime", system.indicators)) if present]
    if events:
        parts.append(f"{' and '.join(events)} at their exact times")
    if system.lags:
        parts.append("the past interpolated linearly, which lowers the orders with noise to weak 1 and strong 1/2")
    return "; ".join(parts)


def with_analysis(dataset: xr.Dataset, analysis: Mapping[str, Any]) -> xr.Dataset:
    """The dataset with the analysis as JSON, and with R0 and the exponent as attributes where they are defined."""
    exponent = analysis["lyapunov_exponent"] or {}
    numbers = {"R0": analysis["R0"], "lyapunov_exponent": exponent.get("value")}
    numbers["lyapunov_exponent_standard_error"] = exponent.get("standard_error")
    defined = {name: value for name, value in numbers.items() if value is not None}
    return dataset.assign_attrs(defined, analysis=json.dumps(analysis, ensure_ascii=False))


def interventions(dataset: xr.Dataset) -> list[str]:
    """Warnings: what the boundary rule and the floor did, and an ODE that goes negative."""
    counts = dict(zip(dataset.state.values.tolist(), dataset.boundary_interventions.values.tolist(), strict=True))
    name, warnings = dataset.attrs["scenario"], []
    if listed := ", ".join(f"{state} {count:,} time(s)" for state, count in counts.items() if count):
        warnings.append(
            f"boundary rule in scenario '{name}': a negative value was set to zero ({listed}, over "
            f"{dataset.sizes['path']:,} paths). That is expected where noise can reach zero; "
            "otherwise use a smaller dt."
        )
    risen = dataset.underflow_paths + (dataset.final_state > 1e50 * TINY).sum("path") > dataset.sizes["path"]
    if risen.any():
        warnings.append(
            f"in scenario '{name}', {dataset.state[risen].values[0]} was held at {TINY:g} and then rose again, "
            "so the paths return sooner than the equations would."
        )
    if "ode_warning" in dataset.attrs:
        warnings.append(f"the ODE of scenario '{name}' goes negative: {dataset.attrs['ode_warning']}.")
    return warnings


def _quantiles(values: np.ndarray) -> np.ndarray:
    """The `QUANTILES` over the last axis of values (time, …, path).

    A vectorised sort is faster than np.quantile's selections, and one time's values stay in the processor's cache.
    """
    below, weights = np.divmod(np.array(QUANTILES) * (values.shape[-1] - 1), 1)
    ranks = np.minimum(np.append(below, below + 1).astype(int), values.shape[-1] - 1)
    low, high = np.split(np.array([np.sort(own, axis=-1)[..., ranks] for own in values]), 2, axis=-1)
    return np.moveaxis(low + (high - low) * weights, -1, 0)


def bin_edges(ordered: np.ndarray, bins: int) -> np.ndarray:
    """Equal bins for these sorted values, without their tails."""
    cut = int(_TAIL * len(ordered))
    low, high = (ordered[cut], ordered[-1 - cut]) if len(ordered) else (0.0, 1.0)
    margin = (
        max(tolerances.NEGLIGIBLE * abs(high) - (high - low), 0) if high or low else 0.5
    )  # all values may be one and the same
    return np.linspace(low - margin, high + margin, bins + 1)


def _histogram(ordered: np.ndarray, total: int) -> tuple[np.ndarray, np.ndarray]:
    """The density, as a share of `total` values, and its edges."""
    edges = bin_edges(ordered, _BINS)
    counts = np.diff(np.append(np.searchsorted(ordered, edges[:-1]), np.searchsorted(ordered, edges[-1], "right")))
    return counts / total / np.maximum(np.diff(edges), tolerances.TINY), edges
