"""Everything that follows from a scenario's equations: R0, equilibria and the Lyapunov exponents."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypedDict

from epirepro.analysis.closed_forms import ClosedForms
from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.analysis.reproduction import reproduction_note, reproduction_number
from epirepro.errors import UndefinedError
from epirepro.exponents.invasions import Effort, Exponent, Invasions
from epirepro.paper.scenario import Scenario

_EXTRAS = {"jumps": "the jumps are left out, as the noise is", "regimes": "of the rates averaged over the regimes"}


class LyapunovExponent(TypedDict):
    value: float
    standard_error: float
    method: str
    how: str


class Analysis(TypedDict):
    scenario: str
    R0: float | None
    disease_free: dict[str, float | None] | None
    endemic: dict[str, float | None] | None
    stability: dict[str, str | None]
    boundary: list[dict[str, Any]]
    equilibria: list[dict[str, Any]]
    lyapunov_exponent: LyapunovExponent | None
    invasion: list[dict[str, Any]]
    formulas: dict[str, str]
    notes: dict[str, str]


def analyse_scenario(scenario: Scenario, seed: int, effort: Effort | None = None) -> Analysis:
    """The analysis as JSON values. What is not defined is None, and `notes` says why."""
    equilibria, names, notes = Equilibria(scenario), scenario.structure.names, dict[str, str]()
    invasions = Invasions(equilibria, seed, effort=effort)

    def attempt(key: str, compute: Callable[[], Any], autonomous: bool = True) -> Any:
        try:
            if autonomous:
                equilibria.require_autonomous()
            return compute()
        except UndefinedError as error:
            notes[key] = str(error)
            return None

    def named(equilibrium: Equilibrium) -> dict[str, float | None]:
        values = (None if math.isnan(value) else value for value in equilibrium.resting.tolist())
        return dict(zip(names, values, strict=True))

    def listed(point: Equilibrium) -> dict[str, Any]:
        kind = "endemic" if len(point.support) == len(equilibria.infected) else "boundary"
        return {"kind": kind if point.support else "disease_free", "state": named(point), "stability": point.stability}

    number = attempt("R0", lambda: reproduction_number(equilibria), autonomous=False)
    free = attempt("disease_free", lambda: equilibria.disease_free)
    every = [listed(point) for point in attempt("endemic", lambda: equilibria.every) or []]
    endemic = attempt("endemic", lambda: equilibria.endemic)
    exponent = attempt("lyapunov_exponent", invasions.top, autonomous=False)
    has_strains = exponent and len(equilibria.strains.groups) > 1 and equilibria.disease_free_is_unique
    communities = attempt("invasion", lambda: invasions.communities, autonomous=False) if has_strains else None
    if not any(community.resident.support and community.rates for community in communities or []):
        communities = None  # there is no boundary to invade
    notes = _choices(equilibria, number is not None, free, endemic) | notes
    return {
        "scenario": scenario.name,
        "R0": number,
        "disease_free": free and named(free),
        "endemic": endemic and named(endemic),
        "stability": {"disease_free": free and free.stability, "endemic": endemic and endemic.stability},
        "boundary": [{key: e[key] for key in ("state", "stability")} for e in every if e["kind"] == "boundary"],
        "equilibria": every,
        "lyapunov_exponent": exponent and _as_json(exponent),
        "invasion": [
            {"strain": [names[k] for k in members], "residents": [names[k] for k in community.resident.support]}
            | dict(_as_json(rate))
            for community in communities or []
            for members, rate in community.rates.items()
        ],
        "formulas": ClosedForms(equilibria).texts(number, exponent) if free else {},
        "notes": notes,
    }


def _as_json(exponent: Exponent) -> LyapunovExponent:
    error, how = float(exponent.standard_error), exponent.how
    return {"value": float(exponent.value), "standard_error": error, "method": exponent.method, "how": how}


def _choices(
    equilibria: Equilibria, has_number: bool, free: Equilibrium | None, endemic: Equilibrium | None
) -> dict[str, str]:
    """What the values that exist rest on."""
    notes, names = {}, equilibria.model.system.states
    if free and not equilibria.disease_free_is_unique and not equilibria.scenario.model.disease_free:
        notes["disease_free"] = (
            "not unique: this is the state that the ODE settles at from the initial state with the infected "
            "removed; model.disease_free sets another"
        )
    if endemic is None:
        notes["endemic"] = "no equilibrium with every infected state positive was found"
    else:
        others = len(equilibria.with_support(endemic.support)) - 1
        parts = [f"{names[k]} only accumulates, and goes on growing there" for k in endemic.running]
        if parts := parts + [f"one of {others + 1} endemic equilibria"] * bool(others):
            notes["endemic"] = "; ".join(parts)
    if "regimes" in equilibria.model.system.extras:
        averaged = "of the ODE averaged over the regimes, whose stability is not that of the switching model"
        for key in ["disease_free"] * bool(free) + ["endemic"] * bool(endemic):
            notes[key] = "; ".join(filter(None, [averaged, notes.get(key)]))
    if has_number:
        parts = [reproduction_note(equilibria)]
        parts += [_EXTRAS[extra] for extra in equilibria.model.system.extras if extra in _EXTRAS]
        if equilibria.model.ode.depends_on_time and equilibria.frozen is None:
            parts.insert(
                0, "for periodic rates: the factor by which new infections must fall for a Floquet exponent of 0"
            )
        elif equilibria.model.ode.depends_on_time:
            parts.insert(0, f"R0 and the equilibria are for the rates at t = {equilibria.time:g}")
        if note := "; ".join(filter(None, parts)):
            notes["R0"] = note
    return notes


def analysis_text(analysis: Mapping[str, Any]) -> str:
    def point(state: dict[str, float | None] | None, stability: str | None) -> str | None:
        if state is None:
            return None
        values = (f"{name} grows" if value is None else f"{name} = {value:.7g}" for name, value in state.items())
        return f"{', '.join(values)} ({stability})"

    def rate(exponent: Mapping[str, Any], outcomes: tuple[str, str]) -> str:
        error = f"standard error {exponent['standard_error']:.2g}" if exponent["method"] == "simulated" else None
        clear = abs(exponent["value"]) > 3 * exponent["standard_error"]
        return (
            f"{exponent['value']:.6g} ({error or exponent['method']})" + f": {outcomes[exponent['value'] > 0]}" * clear
        )

    def formula(key: str) -> list[tuple[str, str, str]]:
        return [("  as a formula", "", analysis["formulas"][key])] if key in analysis["formulas"] else []

    exponent = analysis["lyapunov_exponent"]
    rows: list[tuple[str, str, Any]] = [
        ("R0", "R0", analysis["R0"] is not None and f"{analysis['R0']:.7g}"),
        *formula("R0"),
    ]
    for label, key in (("Disease-free", "disease_free"), ("Endemic", "endemic"), ("Boundary", "boundary")):
        main = [] if key == "boundary" else [(label, key, point(analysis[key], analysis["stability"][key]))]
        others = [e for e in analysis["equilibria"] if e["kind"] == key and e["state"] != analysis[key]]
        rows += [*main, *((label, "", point(other["state"], other["stability"])) for other in others)]
    outcomes = ("a small infection dies out", "a small infection grows")
    rows += [("Lyapunov exponent", "lyapunov_exponent", exponent and rate(exponent, outcomes))]
    rows += formula("lyapunov_exponent")
    for found in analysis["invasion"]:
        against = f"against {', '.join(found['residents'])}" if found["residents"] else "alone"
        rows.append(("Invasion", "", f"{', '.join(found['strain'])} {against}: {rate(found, ('fails', 'succeeds'))}"))
    rows += [("Invasion", "invasion", None)] if "invasion" in analysis["notes"] else []
    lines = [f"Scenario {analysis['scenario']}"]
    for label, key, text in rows:
        note = analysis["notes"].get(key)
        lines.append(f"  {label + ':':19}{text or 'none'}" + (f"; {note}" if note else ""))
    return "\n".join(lines)
