"""The distance between a paper's criteria and the true threshold, in words."""

from typing import Any


def gap_sentence(gaps: dict[str, Any]) -> str:
    """Put a threshold map's attribute `gaps` into words. Its values are those of the transmission axis."""
    true = gaps["true"]
    if true is None:
        parts = ["At the paper's noise, no true threshold was found"]
    else:
        error = f" (standard error {gaps['true_error']:.1g})" if gaps["true_error"] else ""
        parts = [f"At the paper's noise, the true threshold is {true:.4g}{error}"]
    if gaps["unit_R0"] is not None:
        parts.append(f"R₀ = 1 at {gaps['unit_R0']:.4g}")
    for theorem in gaps["theorems"]:
        edges = [f"{edge['holds']} {edge['at']:.4g}" + _ratio(edge["at"], true) for edge in theorem["edges"]]
        parts.append(
            f"{theorem['conclusion']} is claimed {' and '.join(edges)}"
            if edges
            else f"the conditions for {theorem['conclusion']} do not change along the axis"
        )
    return "; ".join(parts) + "."


def _ratio(value: float, true: float | None) -> str:
    return f" ({value / true:.{4 if 0.99 < value / true < 1.01 else 3}g} times the true one)" if true else ""
