"""Some Lie brackets of drift and noise span the state space everywhere (Hormander's condition)."""

import numpy as np
import sympy

from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome
from epirepro.expressions.names import canonical
from epirepro.model.algebra import ZERO, Expr, directional_derivative
from epirepro.model.field import Field
from epirepro.model.noises import stratonovich_drift
from epirepro.numerics.tolerances import RANK
from epirepro.paper.schema.claims.formulas import BracketClaim
from epirepro.reasons import Reason
from epirepro.simulation.streams import generator

_POINTS = 2000
_MEASURE = "share of sampled points with a negative determinant"


def judge(claim: BracketClaim, case: Case) -> Outcome:
    """The positive states are connected, so a determinant that takes both signs is zero somewhere among them."""
    size, fields = len(case.system.x), _vector_fields(claim, case)
    # Points that are easy to check by hand come first: all states 1, and each in turn 10.
    plain = np.column_stack([np.ones(size), 1 + 9 * np.eye(size)])
    points = np.hstack([plain, 10 ** generator(0, "brackets").uniform(-2, 2, (size, _POINTS))])
    spanning = Field([part for name in claim.span for part in fields[canonical(name)]], case.system.x, ())
    values = spanning(0, points, np.empty(0))
    is_defined = np.isfinite(values).all(axis=0)
    if not is_defined.any():
        note = "The brackets are not defined at any point tried."
        return Outcome("inconclusive", note, basis="numerical", reason=Reason.UNDEFINED)
    points, matrices = points[:, is_defined], values.T[is_defined].reshape(-1, size, size)
    determinants = np.linalg.det(matrices)
    is_regular = np.abs(determinants) > RANK * np.linalg.norm(matrices, axis=2).prod(axis=1)
    if not is_regular.any():
        return Outcome("contradicted", "The determinant is zero at every point tried.", basis="numerical")
    signs = np.sign(determinants) * is_regular
    share = float((signs < 0).sum() / is_regular.sum())
    if share in (0, 1):
        note = f"The determinant has one sign at {is_regular.sum()} points with states from 0.01 to 100."
        return Outcome("supported", note, share, measure=_MEASURE, basis="numerical")
    shown = [
        f"{determinants[k]:.4g} at ({', '.join(f'{value:.3g}' for value in points[:, k])})"
        for k in sorted([signs.argmax(), signs.argmin()])
    ]
    note = f"The determinant is {' and '.join(shown)}, so it is zero in between."
    return Outcome("contradicted", note, share, measure=_MEASURE, basis="numerical")


def _vector_fields(claim: BracketClaim, case: Case) -> dict[str, list[Expr]]:
    """The noises, the drift in Stratonovich's form, and the claim's brackets [a, b] = (a·∇)b - (b·∇)a."""
    system = case.system.as_diffusion("Lie brackets")
    numbers = dict(zip(system.p, map(sympy.Float, case.p), strict=True))
    fields = {"drift": [rate.xreplace(numbers) for rate in stratonovich_drift(system, range(len(system.noises)))]}
    for noise, name in enumerate(system.noises):
        fields[name] = [row.get(noise, ZERO).xreplace(numbers) for row in system.diffusion]
    for name, pair in claim.fields.items():
        a, b = (dict(zip(system.x, fields[canonical(part)], strict=True)) for part in pair)
        bracket = [directional_derivative(b[x], a) - directional_derivative(a[x], b) for x in system.x]
        # A polynomial is multiplied out, which keeps the next bracket small.
        fields[canonical(name)] = [sympy.expand(part) if part.is_polynomial() else part for part in bracket]
    return fields
