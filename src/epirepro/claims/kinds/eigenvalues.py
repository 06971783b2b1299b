"""The printed eigenvalues of the Jacobian at an equilibrium, in any order."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from pydantic import Field, WithJsonSchema

from epirepro.claims.kinds.entries import EntriesClaim, Entry, held_to
from epirepro.errors import InputError, UndefinedError
from epirepro.expressions.tokens import plain
from epirepro.paper.printed import Printed
from epirepro.paper.schema.types import Many, checked

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.claims.outcome import Outcome
    from epirepro.paper.scenario import Scenario

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:(?:[eE]|\*10\^)\(?[-+]?\d+\)?)?"
_COMPLEX = re.compile(
    rf"(?:(?P<real>[-+]?{_NUMBER})(?=[-+±]|$))?"
    rf"(?:(?P<sign>[-+±]?)(?:(?P<before>{_NUMBER})\*?[ijI]|[ijI]\*?(?P<after>{_NUMBER})))?"
)


def parts_of(text: str) -> list[tuple[str, str | None]]:
    """The real part and the signed imaginary part, as printed, of one eigenvalue or of a pair."""
    typed = re.sub(r"\+/?-|∓", "±", re.sub(r"\s*([-+±∓*^/ijI])\s*", r"\1", plain(text)))
    match = _COMPLEX.fullmatch(typed) if 0 < len(typed) <= 90 else None
    if match is None:
        raise InputError(f"'{text}' is not a printed eigenvalue such as -0.25, -0.1 + 0.3i or -0.1 ± 0.3i")
    real, size = match["real"] or "0", match["before"] or match["after"]
    for part in (real, size or "0"):
        Printed.parse(part)
    if size is None:
        return [(real, None)]
    return [(real, sign + size) for sign in {"±": ["", "-"], "-": ["-"]}.get(match["sign"], [""])]


class EigenvaluesClaim(EntriesClaim):
    check: Literal["eigenvalues"]
    at: Literal["disease_free", "endemic", "boundary"]
    printed: Annotated[
        Many[Annotated[str, checked(parts_of), WithJsonSchema({"type": ["string", "number"]})]], Field(min_length=1)
    ] = Field(description="All of them or some, such as -0.25 or -0.1 ± 0.3i.")

    def entries(self, scenario: Scenario) -> list[Entry]:
        if len(self._parts) > len(scenario.structure.names) and not scenario.has_delays:
            raise InputError(
                f"{len(self._parts)} eigenvalues are printed, but there are {len(scenario.structure.names)} states"
            )
        return [self.heading]

    @property
    def heading(self) -> Entry:
        return Entry(f"model.eigenvalue.{self.at}[1]", self._parts[0][0])

    @property
    def _parts(self) -> list[tuple[str, str | None]]:
        return [part for text in self.printed for part in parts_of(text)]

    def judge(self, case: Case) -> Outcome:
        """Each is paired with an eigenvalue of its own: so that most agree, and then so that the rest are nearest."""
        from scipy.optimize import linear_sum_assignment

        found, parts = case.derived.eigenvalues(self.at), self._parts
        texts = [text for part in parts for text in part if text]
        agrees, gaps = np.zeros((2, len(parts), len(found)))
        for k, (real, imaginary) in enumerate(parts):
            a, b = held_to(real, texts), held_to(imaginary or "0", texts)
            agrees[k] = [a.matches(z.real) and (not imaginary or b.matches(z.imag)) for z in found]
            gaps[k] = np.abs(found - complex(a.value, b.value))
        rows, columns = linear_sum_assignment(gaps / (gaps.sum() or 1) - agrees)
        if case.model.delayed and agrees[rows, columns].sum() < len(parts):
            raise UndefinedError(
                "with delays only the rightmost roots are known, and the printed ones are not all there"
            )
        entries = []
        for (real, imaginary), k in zip(parts, columns, strict=True):
            entries.append(Entry(f"model.eigenvalue.{self.at}[{k + 1}]", real))
            # A real number is all that some papers print of a pair, so no imaginary part is no claim about it.
            entries += [Entry(f"model.frequency.{self.at}[{k + 1}]", imaginary)] if imaginary else []
        listed = ", ".join(f"{z.real:.6g}" + (f" ± {z.imag:.6g}i" if z.imag else "") for z in found[:20] if z.imag >= 0)
        outcome = self.compared(case, entries, f" The eigenvalues are {listed}{', ...' * (len(found) > 20)}.")
        if outcome.verdict == "differs" and self._is_one_of_several(case):
            note = f"The model has several such equilibria, and the paper may mean another. {outcome.note}"
            return replace(outcome, verdict="inconclusive", note=note, severity="")
        return outcome

    def _is_one_of_several(self, case: Case) -> bool:
        equilibria = case.derived.equilibria
        if self.at == "disease_free":
            return not (equilibria.disease_free_is_unique or case.scenario.model.disease_free)
        return self.at == "endemic" and len(equilibria.with_support(tuple(equilibria.infected))) > 1
