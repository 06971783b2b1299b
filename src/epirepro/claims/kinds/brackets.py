"""Some Lie brackets of drift and noise span the state space everywhere (Hormander's condition)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np
from pydantic import Field

from epirepro import limits
from epirepro.claims.outcome import Outcome
from epirepro.errors import InputError, suggestion
from epirepro.expressions.names import canonical
from epirepro.paper.schema.claims import Claim

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.model.algebra import Expr
    from epirepro.paper.references import Checker
    from epirepro.paper.scenario import Scenario


class BracketClaim(Claim):
    check: Literal["brackets"]
    fields: dict[str, tuple[str, str]] = Field(description="Lie brackets of `drift`, noises and earlier fields.")
    span: list[str] = Field(description="The fields whose determinant is said never to vanish.")

    def check_references(self, checker: Checker, scenario: Scenario) -> None:
        structure = scenario.structure
        with np.errstate(all="ignore"):
            _, diffusion = structure.coefficients(scenario.scope(dict.fromkeys(structure.names, 1.0), 0.0))
        depth = dict.fromkeys(["drift", *(noise for row in diffusion for noise in row)], 0)
        for name, pair in [*self.fields.items(), ("", self.span)]:
            for field in pair:
                if canonical(field) not in depth:
                    raise InputError(f"unknown field '{field}'{suggestion(field, depth)}")
            depth[canonical(name)] = 1 + max((depth[canonical(field)] for field in pair), default=0)
        if depth[""] > limits.BRACKET_DEPTH + 1 or len(structure.names) > limits.BRACKET_STATES:
            raise InputError(
                f"brackets are limited to {limits.BRACKET_DEPTH} levels and {limits.BRACKET_STATES} states"
            )
        if len(self.span) != len(structure.names):
            raise InputError(f"span needs {len(structure.names)} fields, one for each state")

    def judge(self, case: Case) -> Outcome:
        """The positive states are connected, so a determinant that takes both signs is zero somewhere among them."""
        import sympy

        from epirepro.model.algebra import ZERO, directional_derivative
        from epirepro.model.field import Field as Functions
        from epirepro.simulation.streams import generator

        case.require_diffusion("Lie brackets")
        system = case.system
        numbers = dict(zip(system.p, map(sympy.Float, case.p), strict=True))
        fields = {
            name: [row.get(noise, ZERO).xreplace(numbers) for row in system.diffusion]
            for noise, name in enumerate(system.noises)
        }

        def moved(field: list[Expr], by: list[Expr]) -> list[Expr]:
            return [directional_derivative(part, dict(zip(system.x, by, strict=True))) for part in field]

        def tidy(expression: Expr) -> Expr:
            """A polynomial multiplied out, which keeps the next bracket small."""
            return sympy.expand(expression) if expression.is_polynomial() else expression

        corrections = [moved(noise, noise) for noise in fields.values()]
        fields["drift"] = [  # in Stratonovich's form
            rate.xreplace(numbers) - sympy.Add(*(correction[k] for correction in corrections)) / 2
            for k, rate in enumerate(system.drift)
        ]
        for name, pair in self.fields.items():
            a, b = (fields[canonical(part)] for part in pair)
            fields[canonical(name)] = [tidy(one - other) for one, other in zip(moved(b, a), moved(a, b), strict=True)]
        size = len(system.x)
        plain = np.column_stack([np.ones(size), 1 + 9 * np.eye(size)])
        points = np.hstack([plain, 10 ** generator(0, "brackets").uniform(-2, 2, (size, 2000))])
        values = Functions([part for name in self.span for part in fields[canonical(name)]], system.x, ())(
            0, points, np.empty(0)
        )
        defined = np.isfinite(values).all(axis=0)
        points, matrices = points[:, defined], values.T[defined].reshape(-1, size, size)
        determinants = np.linalg.det(matrices)
        trusted = np.abs(determinants) > 1e-9 * np.linalg.norm(matrices, axis=2).prod(axis=1)
        signs = np.sign(determinants) * trusted
        if not trusted.any():
            return Outcome(
                "contradicted" if defined.any() else "inconclusive",
                "The determinant is zero at every point tried.",
                basis="numerical",
            )
        share, measure = float((signs < 0).sum() / trusted.sum()), "share of sampled points with a negative determinant"
        if 0 < share < 1:
            shown = [
                f"{determinants[k]:.4g} at ({', '.join(f'{value:.3g}' for value in points[:, k])})"
                for k in sorted([signs.argmax(), signs.argmin()])
            ]
            return Outcome(
                "contradicted",
                f"The determinant is {' and '.join(shown)}, so it is zero in between.",
                share,
                measure=measure,
                basis="numerical",
            )
        note = f"The determinant has one sign at {trusted.sum()} points with states from 0.01 to 100."
        return Outcome("supported", note, share, measure=measure, basis="numerical")
