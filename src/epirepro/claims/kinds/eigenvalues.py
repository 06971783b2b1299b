"""The printed eigenvalues of the Jacobian at an equilibrium, in any order."""

from dataclasses import replace

import numpy as np

from epirepro.claims.case import Case
from epirepro.claims.kinds.entries import compared, held_to
from epirepro.claims.outcome import Outcome
from epirepro.errors import UndefinedError
from epirepro.paper.entries import Entry
from epirepro.paper.schema.claims.numbers import EigenvaluesClaim
from epirepro.reasons import Reason
from epirepro.text.lists import abridged

#: The note lists this many of the computed eigenvalues.
_LISTED = 20


def judge(claim: EigenvaluesClaim, case: Case) -> Outcome:
    """Pair each printed eigenvalue with a computed one, and compare their parts to the printed digits."""
    computed, entries = case.derived.eigenvalues(claim.at), []
    for (real, imaginary), rank in zip(claim.parts, _ranks(claim, case, computed), strict=True):
        entries.append(Entry(f"model.eigenvalue.{claim.at}[{rank}]", real))
        if imaginary:  # some papers print only the real part of a pair, which says nothing of the rest
            entries.append(Entry(f"model.frequency.{claim.at}[{rank}]", imaginary))
    outcome = compared(case, entries, f" The eigenvalues are {_listed(computed)}.")
    if outcome.verdict == "differs" and _is_one_of_several(claim, case):
        note = f"The model has several such equilibria, and the paper may mean another. {outcome.note}"
        return replace(outcome, verdict="inconclusive", note=note, severity="", reason=Reason.READING)
    return outcome


def _ranks(claim: EigenvaluesClaim, case: Case, computed: np.ndarray) -> np.ndarray:
    """Give each printed eigenvalue a computed one of its own: so that most agree, and then the rest are nearest."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and few claims need it

    texts = [text for part in claim.parts for text in part if text]
    agrees, gaps = np.zeros((2, len(claim.parts), len(computed)))
    for k, (real, imaginary) in enumerate(claim.parts):
        a, b = held_to(real, texts), held_to(imaginary or "0", texts)
        agrees[k] = [a.matches(z.real) and (not imaginary or b.matches(z.imag)) for z in computed]
        gaps[k] = np.abs(computed - complex(a.value, b.value))
    rows, columns = linear_sum_assignment(gaps / (gaps.sum() or 1) - agrees)
    if case.model.delayed and agrees[rows, columns].sum() < len(claim.parts):
        raise UndefinedError("with delays only the rightmost roots are known, and the printed ones are not all there")
    return np.asarray(columns + 1)


def _listed(values: np.ndarray) -> str:
    texts = [f"{z.real:.6g} ± {z.imag:.6g}i" if z.imag else f"{z.real:.6g}" for z in values if z.imag >= 0]
    return abridged(texts, _LISTED)


def _is_one_of_several(claim: EigenvaluesClaim, case: Case) -> bool:
    """Whether the model has more than one equilibrium of the kind that the claim names."""
    equilibria = case.derived.equilibria
    if claim.at == "disease_free":
        return not (equilibria.disease_free_is_unique or case.scenario.model.disease_free)
    return claim.at == "endemic" and len(equilibria.with_support(tuple(equilibria.infected))) > 1
