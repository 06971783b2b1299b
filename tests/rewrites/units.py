"""Change the unit of time or of population, as an author would: by the values, and seldom by the equations.

Every name is multiplied by a constant. So elasticities stay the same, and so do the sets that the default ranges of
a theorem's search cover. Typed ranges and domains are scaled with their parameters. The constants are powers of ten,
so that a printed number keeps its digits.
"""

import re
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial

from sympy import Expr, Integer, S, Symbol

from epirepro.expressions.names import canonical
from epirepro.expressions.parser import parse, parse_comparison
from epirepro.expressions.syntax import to_text
from epirepro.paper.equations import Equation
from epirepro.paper.printed import Printed
from rewrites import claims, documents, trees
from rewrites.dimensions import Survey, closing_shifts
from rewrites.documents import Document
from rewrites.renaming import SPECTRA
from rewrites.scaling import Scaling, shifted_digits

#: Times become 100 times smaller, and populations 10,000 times larger. The exponents are even, so that the
#: intensities of noises, which scale with square roots, stay decimals.
TIME_SHIFT = Integer(-2)
POPULATION_SHIFT = Integer(4)


def change_time_unit(document: Document) -> Document:
    """Count time in a unit that is 100 times as long."""
    return _in_new_units(document, TIME_SHIFT, S.Zero)


def change_population_unit(document: Document) -> Document:
    """Multiply the states by 10,000. A signed state is a rate or a logarithm, and stays as it is."""
    return _in_new_units(document, S.Zero, POPULATION_SHIFT)


def changed_by_units(_: Document, claim: dict) -> str | None:
    """Say why a claim is left out when a unit changes, if it is."""
    if claims.kind(claim) in ("vector", "matrix", "eigenvalues"):
        return "its entries may scale differently, and the digits of one set the tolerance of another"
    return None


@dataclass(frozen=True)
class _Shifts:
    """The shift of time, and of each name that a file declares."""

    time: Expr
    names: dict[str, Expr]

    def __call__(self, text: str) -> Expr:
        owner, _, name = text.rpartition(".")
        if text == "t" or owner == "model.peak_time":
            return self.time
        if text == "model.exponent" or owner in SPECTRA:
            return -self.time
        if owner == "model":
            return S.Zero
        return self.names.get(canonical(name), S.Zero)


def _in_new_units(document: Document, time: Expr, population: Expr) -> Document:
    shifts = _inferred_shifts(document, time, population)
    document = deepcopy(document)
    converter = _Converter(Scaling(_Shifts(time, shifts), documents.counters(document)))
    converter.dynamics(document)
    converter.formulas(document)
    converter.values(document)
    for claim in document["claims"]:
        converter.claim(claim)
    return document


def _inferred_shifts(document: Document, time: Expr, population: Expr) -> dict[str, Expr]:
    """Return the shift of every name. Where the equations and the paper's formulas disagree, the equations decide."""
    known = _prescribed_shifts(document, time, population)
    unknown = {name: Symbol(name) for name in sorted(documents.declared(document) - known.keys())}
    gaps = []
    for convert in (_Converter.dynamics, _Converter.formulas):
        survey = Survey(_Shifts(time, known | unknown), documents.counters(document))
        convert(_Converter(survey), deepcopy(document))
        gaps += survey.ranked_gaps()
    return known | closing_shifts(gaps, list(unknown.values()))


def _prescribed_shifts(document: Document, time: Expr, population: Expr) -> dict[str, Expr]:
    """Return the shifts of the names that stand where no power of ten can be written beside them."""
    models = documents.models(document)
    signed = documents.keys_under(models, "signed")
    shifts = {state: S.Zero if state in signed else population for state in documents.states(document)}
    for model in models:
        for size in model.get("indices", {}).values():
            shifts |= dict.fromkeys(documents.names_in(size), S.Zero)
        for chain in model.get("regimes", {}).values():
            shifts[documents.key_of(chain["generator"])] = -time
    return shifts


class _Converter:
    """The conversion of the sections of a document, in place."""

    def __init__(self, scaling: Scaling) -> None:
        self.scaling = scaling
        self.time = scaling.shift_of_name("t")

    def dynamics(self, document: Document) -> None:
        trees.change_equations(document, self._equation)
        for model in documents.models(document):
            self._by_name(model, "let", "disease_free", "history")
            self._by_name(model, "new_infections", extra=-self.time)
            self._convert(model, self.time, "freeze_at", "period")
            for jumps in model.get("jumps", {}).values():
                self._convert(jumps, -self.time, "rate")
                self._convert(jumps, S.Zero, "arguments")

    def formulas(self, document: Document) -> None:
        self._by_name(document, "quantities")

    def values(self, document: Document) -> None:
        for section in documents.value_sections(document):
            self._by_name(section, "parameters", "initial", "domains")
            self._convert(section, self.time, "t_end", "dt", "burn_in")
        for assumption in document.get("assumed", []):
            self._by_name(assumption, "ranges")

    def claim(self, claim: dict) -> None:
        self._convert(claim, self.time, "t_end", "at", "during")
        self._convert(claim, -self.time, "rate_at_most")
        self._by_name(claim, "ranges", "far_start")
        for key in claims.CONDITIONS:
            documents.update(claim, key, self._condition)
        match claims.kind(claim):
            case "number":
                self._number(claim)
            case "law":
                self._law(claim)
            case "time_mean" | "mean_at":
                self._convert(claim, self._shift(claim["of"]), "of", *claims.BOUNDS)
            case _:
                # These claims are the same for any positive multiple of their subject.
                for key in ("of", "quantity"):
                    documents.update(claim, key, partial(trees.changed_expression, change=self.scaling.natural))
                self._convert(claim, -self.time, *claims.BOUNDS)

    def _equation(self, equation: Equation) -> Equation:
        """Convert the coefficients. A Brownian increment scales as the root of time, and a jump not at all."""
        terms = []
        for term in equation.terms:
            shift = self.scaling.shift(equation.state)
            if term.is_drift:
                shift -= self.time
            elif not term.differential.is_jump:
                shift -= self.time / 2
            terms.append(replace(term, coefficient=self.scaling.converted(term.coefficient, shift)))
        return replace(equation, terms=tuple(terms))

    def _number(self, claim: dict) -> None:
        shift = self._shift(claim["quantity"]).floor()
        self._convert(claim, shift, "quantity", "readings")
        claim["printed"] = shifted_digits(str(Printed.parse(claim["printed"]).digits), int(shift))
        if "conclusion" in claim:
            operator, bound = re.fullmatch(r"\s*([<>=≤≥]+)(.*)", claim["conclusion"]).groups()
            claim["conclusion"] = f"{operator} {self._text(bound, shift)}"

    def _law(self, claim: dict) -> None:
        law = claim["law"]
        shift = S.Zero if law == "beta" else self._shift(claim["of"])
        self._convert(claim, shift, "of")
        first, second = claim["arguments"]
        first = self._text(first, shift if law == "normal" else S.Zero)
        second = self._text(second, S.Zero if law == "lognormal" else shift)
        if law == "lognormal" and shift != 0:
            first = f"{first} + ({shift})*log(10)"
        claim["arguments"] = [first, second]

    def _condition(self, text: str) -> str:
        shift = self.scaling.common_shift(parse_comparison(text).sides)
        return trees.changed_condition(text, partial(self.scaling.converted, shift=shift))

    def _shift(self, text: str) -> Expr:
        return self.scaling.shift(parse(text))

    def _text(self, text: str, shift: Expr) -> str:
        return to_text(self.scaling.converted(parse(text), shift))

    def _convert(self, section: dict, shift: Expr, *keys: str) -> None:
        for key in keys:
            documents.update(section, key, partial(self._text, shift=shift))

    def _by_name(self, section: dict, *keys: str, extra: Expr = S.Zero) -> None:
        """Convert each entry of the mappings under these keys to the shift of its own name."""
        for key in keys:
            for name in section.get(key, {}):
                self._convert(section[key], self._shift(name) + extra, name)
