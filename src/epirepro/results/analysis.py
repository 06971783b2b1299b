"""Everything that follows from a scenario's equations: R0, equilibria and the Lyapunov exponents."""

import math
from collections.abc import Callable
from typing import Any, TypedDict

from epirepro.analysis.closed_forms import ClosedForms
from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.analysis.reproduction import reproduction_note, reproduction_number
from epirepro.errors import UndefinedError
from epirepro.exponents.formulas import exponent_formula
from epirepro.exponents.invasions import Invasions
from epirepro.exponents.measurements import Effort
from epirepro.numerics.estimates import Estimate
from epirepro.paper.scenario import Scenario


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
    equilibria, undefined = Equilibria(scenario), dict[str, str]()
    invasions = Invasions(equilibria, seed, effort=effort)

    def attempt(key: str, compute: Callable[[], Any], autonomous: bool = True) -> Any:
        try:
            if autonomous:
                equilibria.require_autonomous()
            return compute()
        except UndefinedError as error:
            undefined[key] = str(error)
            return None

    number = attempt("R0", lambda: reproduction_number(equilibria), autonomous=False)
    free = attempt("disease_free", lambda: equilibria.disease_free)
    every = attempt("endemic", lambda: [_listed(equilibria, point) for point in equilibria.every]) or []
    endemic = attempt("endemic", lambda: equilibria.endemic)
    exponent = attempt("lyapunov_exponent", invasions.top, autonomous=False)
    invasion = attempt("invasion", lambda: _invasions(equilibria, invasions), autonomous=False) if exponent else None
    return {
        "scenario": scenario.name,
        "R0": number,
        "disease_free": free and _by_name(equilibria, free),
        "endemic": endemic and _by_name(equilibria, endemic),
        "stability": {"disease_free": free and free.stability, "endemic": endemic and endemic.stability},
        "boundary": [{"state": e["state"], "stability": e["stability"]} for e in every if e["kind"] == "boundary"],
        "equilibria": every,
        "lyapunov_exponent": exponent and _as_json(exponent),
        "invasion": invasion or [],
        "formulas": _formulas(equilibria, number, exponent) if free else {},
        "notes": _choices(equilibria, number is not None, free, endemic) | undefined,
    }


def _by_name(equilibria: Equilibria, point: Equilibrium) -> dict[str, float | None]:
    values = (None if math.isnan(value) else value for value in point.resting.tolist())
    return dict(zip(equilibria.scenario.structure.names, values, strict=True))


def _listed(equilibria: Equilibria, point: Equilibrium) -> dict[str, Any]:
    kind = equilibria.kind_of(point.support)
    return {"kind": kind, "state": _by_name(equilibria, point), "stability": point.stability}


def _invasions(equilibria: Equilibria, invasions: Invasions) -> list[dict[str, Any]]:
    """Each strain's rate of invasion into each community without it, if any strain has a resident to invade."""
    if len(equilibria.strains.groups) < 2 or not equilibria.disease_free_is_unique:
        return []
    names, communities = equilibria.scenario.structure.names, invasions.communities
    if not any(community.resident.support and community.rates for community in communities):
        return []
    found = []
    for community in communities:
        residents = [names[k] for k in community.resident.support]
        for members, rate in community.rates.items():
            found.append({"strain": [names[k] for k in members], "residents": residents, **_as_json(rate)})
    return found


def _formulas(equilibria: Equilibria, number: float | None, exponent: Estimate | None) -> dict[str, str]:
    forms, found = ClosedForms(equilibria), {}
    if number is not None:
        found["R0"] = forms.text(forms.reproduction_number(), number)
    if exponent and exponent.basis != "simulated":
        found["lyapunov_exponent"] = forms.text(exponent_formula(equilibria, forms), exponent.value)
    return {key: text for key, text in found.items() if text}


def _as_json(exponent: Estimate) -> LyapunovExponent:
    error, how = float(exponent.standard_error), exponent.how
    return {"value": float(exponent.value), "standard_error": error, "method": exponent.basis, "how": how}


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
        parts = [f"{names[k]} only accumulates, and goes on growing there" for k in endemic.running]
        if (count := len(equilibria.with_support(endemic.support))) > 1:
            parts.append(f"one of {count} endemic equilibria")
        if parts:
            notes["endemic"] = "; ".join(parts)
    averaged = "of the ODE averaged over the regimes, whose stability is not that of the switching model"
    for key, point in (("disease_free", free), ("endemic", endemic)):
        if point and equilibria.model.system.indicators:
            notes[key] = "; ".join(filter(None, [averaged, notes.get(key)]))
    if has_number and (note := _note_on_r0(equilibria)):
        notes["R0"] = note
    return notes


def _note_on_r0(equilibria: Equilibria) -> str:
    parts = []
    if equilibria.model.ode.depends_on_time and equilibria.frozen is None:
        parts.append("for periodic rates: the factor by which new infections must fall for a Floquet exponent of 0")
    elif equilibria.model.ode.depends_on_time:
        parts.append(f"R0 and the equilibria are for the rates at t = {equilibria.time:g}")
    parts.append(reproduction_note(equilibria))
    if equilibria.model.system.jumps:
        parts.append("the jumps are left out, as the noise is")
    if equilibria.model.system.indicators:
        parts.append("of the rates averaged over the regimes")
    return "; ".join(filter(None, parts))
