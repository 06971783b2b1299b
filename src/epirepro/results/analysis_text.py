"""A scenario's analysis as `epirepro analyse` prints it."""

from collections.abc import Iterator, Mapping
from typing import Any

from epirepro.numerics.estimates import Estimate

#: A line's label, the key of its note, and its text, which is None if there is no such value.
_Line = tuple[str, str, str | None]


def analysis_text(analysis: Mapping[str, Any]) -> str:
    lines = [f"Scenario {analysis['scenario']}"]
    for label, key, text in (*_r0(analysis), *_equilibria(analysis), *_exponents(analysis)):
        note = analysis["notes"].get(key)
        lines.append(f"  {label + ':':19}{text or 'none'}" + (f"; {note}" if note else ""))
    return "\n".join(lines)


def _r0(analysis: Mapping[str, Any]) -> Iterator[_Line]:
    yield "R0", "R0", None if analysis["R0"] is None else f"{analysis['R0']:.7g}"
    yield from _formula(analysis, "R0")


def _equilibria(analysis: Mapping[str, Any]) -> Iterator[_Line]:
    for label, key in (("Disease-free", "disease_free"), ("Endemic", "endemic"), ("Boundary", "boundary")):
        if key != "boundary":
            yield label, key, analysis[key] and _point(analysis[key], analysis["stability"][key])
        for other in analysis["equilibria"]:
            if other["kind"] == key and other["state"] != analysis[key]:
                yield label, "", _point(other["state"], other["stability"])


def _exponents(analysis: Mapping[str, Any]) -> Iterator[_Line]:
    exponent = analysis["lyapunov_exponent"]
    text = exponent and _rate(exponent, "a small infection dies out", "a small infection grows")
    yield "Lyapunov exponent", "lyapunov_exponent", text
    yield from _formula(analysis, "lyapunov_exponent")
    for found in analysis["invasion"]:
        against = f"against {', '.join(found['residents'])}" if found["residents"] else "alone"
        yield "Invasion", "", f"{', '.join(found['strain'])} {against}: {_rate(found, 'fails', 'succeeds')}"
    if "invasion" in analysis["notes"]:
        yield "Invasion", "invasion", None


def _formula(analysis: Mapping[str, Any], key: str) -> Iterator[_Line]:
    if key in analysis["formulas"]:
        yield "  as a formula", "", analysis["formulas"][key]


def _point(state: dict[str, float | None], stability: str | None) -> str:
    values = (f"{name} grows" if value is None else f"{name} = {value:.7g}" for name, value in state.items())
    return f"{', '.join(values)} ({stability})"


def _rate(exponent: Mapping[str, Any], if_negative: str, if_positive: str) -> str:
    value, error, method = exponent["value"], exponent["standard_error"], exponent["method"]
    text = f"{value:.6g} ({f'standard error {error:.2g}' if method == 'simulated' else method})"
    sign = Estimate(value, error).sign
    return f"{text}: {if_positive if sign > 0 else if_negative}" if sign else text
