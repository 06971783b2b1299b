"""A counterexample as a short script that needs only NumPy, so that an author can check it without this package.

The source is written from parsed trees. Names are reduced to ASCII identifiers and numbers are written from their
values, so no text of the paper file becomes code.
"""

import builtins
import keyword
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from string import Template
from typing import Any

from epirepro.analysis.derived import Derived
from epirepro.errors import UndefinedError
from epirepro.exponents.invasions import unsimulated_exponent
from epirepro.expressions.names import Element
from epirepro.expressions.numbers import ELEMENTARY
from epirepro.expressions.parser import parse, parse_comparison
from epirepro.expressions.scope import Scope
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.theorem import TheoremClaim

_TEMPLATES = Path(__file__).parent / "templates"
#: How tightly an expression binds, which decides where it needs brackets.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_PATHS = 200
#: Where the scenario gives no step.
_STEPS = 20_000
_PERRON = '''

def perron(matrix):
    """The spectral radius, and its right eigenvector."""
    values, vectors = np.linalg.eig(np.array(matrix, float))
    return np.abs(values).max(), np.abs(vectors[:, values.real.argmax()])

'''


@dataclass(frozen=True)
class _Source:
    text: str
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def __neg__(self) -> "_Source":
        return _Source(f"-{self.within(_PRODUCT)}", _SUM)

    def __mul__(self, other: "_Source") -> "_Source":
        return _Source(f"{self.within(_PRODUCT)} * {other.within(_POWER)}", _PRODUCT)

    def __sub__(self, other: Any) -> "_Source":
        return _Source(f"{self.text} - {other.within(_PRODUCT) if isinstance(other, _Source) else int(other)}", _SUM)

    def __rsub__(self, other: int) -> "_Source":
        return _Source(str(int(other))) - self


class _Identifiers:
    """A distinct identifier for each name, which hides none of Python's or the script's own."""

    def __init__(self, template: str) -> None:
        code = re.sub(r'""".*?"""|"[^"\n]*"|#[^\n]*', "", template + _PERRON, flags=re.DOTALL)
        self._taken = {*keyword.kwlist, *dir(builtins), *re.findall(r"(?<![.\w$])[a-zA-Z]\w*", code)}
        self._given: dict[Element, str] = {}

    def of(self, element: Element, spelling: str) -> str:
        """A Python identifier for the element, close to its spelling and unlike any other in the script."""
        if element not in self._given:
            words = re.findall("[A-Za-z0-9]+", spelling if spelling.isascii() else element[0])
            stem = "_".join([*words, *map(str, element[1])])[:60]
            name = stem if stem[:1].isalpha() else f"v{len(self._given)}"
            while name in self._taken:
                name += "_"
            self._taken.add(name)
            self._given[element] = name
        return self._given[element]


class _Writer:
    """The algebra of Python source. Each `let` and quantity becomes one of `lines`, and each value one of `values`."""

    def __init__(self, scenario: Scenario, identifiers: _Identifiers, values: dict[Element, str]) -> None:
        self._scenario, self._identifiers, self._values = scenario, identifiers, values
        self.lines: list[str] = []
        self.scope = Scope(scenario.table, scenario.structure.sizes, self, self._lookup)

    def source(self, expression: str) -> str:
        return str(self.scope.evaluate(parse(expression)).text)

    def _lookup(self, element: Element, compute: Callable[[], Any]) -> Any:
        """The script's name for the element. The line that gives it its value is written on the way."""
        scenario, key = self._scenario, element[0]
        if key.startswith("model."):
            name = self._identifiers.of(element, key)
            value = self.number(Derived(scenario, exponent=unsimulated_exponent)(element)).text
            self._values[element] = f"{name} = {value}  # derived by epirepro, and not again here"
            return _Source(name)
        if key not in scenario.table:
            return _Source("t") if key == "t" else compute()
        item = scenario.table[key]
        name = self._identifiers.of(element, item.spelling)
        if item.kind == "parameter":
            self._values[element] = f"{name} = {self.number(*scenario.values([element])).text}"
        elif item.kind != "state":
            self.lines.append(f"{name} = {compute().text}")
        return _Source(name)

    def number(self, value: float) -> _Source:
        text = repr(float(value))  # never an integer, whose powers Python would work out in full
        return _Source(text, _SUM if text.startswith("-") else _ATOM)

    def add(self, terms: Sequence[_Source]) -> _Source:
        """The source of a sum, without its zeros and with a minus for each negative term."""
        first, *others = [term for term in terms if term.text != "0.0"] or [_Source("0.0")]
        signed = (f" - {term.text[1:]}" if term.text.startswith("-") else f" + {term.text}" for term in others)
        return _Source(first.text + "".join(signed), _SUM) if others else first

    def multiply(self, above: Sequence[_Source], below: Sequence[_Source]) -> _Source:
        parts = [" * ".join(factor.within(_PRODUCT) for factor in above), *(factor.within(_POWER) for factor in below)]
        return _Source(" / ".join(parts), _PRODUCT)

    def power(self, base: _Source, exponent: _Source) -> _Source:
        return _Source(f"{base.within(_ATOM)}**{exponent.within(_ATOM)}", _POWER)

    def call(self, function: str, arguments: Sequence[_Source]) -> _Source:
        """The function as NumPy source. `min` and `max` become nested pairs."""
        if function not in ELEMENTARY:
            raise UndefinedError(f"a script cannot evaluate {function}()")
        if function in ("min", "max"):
            if len(arguments) == 1:
                return arguments[0]
            halves = arguments[: len(arguments) // 2], arguments[len(arguments) // 2 :]
            return _Source(f"np.{function}imum({', '.join(self.call(function, half).text for half in halves)})")
        if function == "step":
            return _Source(f"np.heaviside({arguments[0].text}, 1)")
        return _Source(f"np.{function}({arguments[0].text})")

    def perron(self, matrix: Sequence[Sequence[_Source]]) -> tuple[_Source, list[_Source]]:
        call = f"perron({_listed([_listed([cell.text for cell in row]) for row in matrix])})"
        return _Source(f"{call}[0]"), [_Source(f"{call}[1][{k}]") for k in range(len(matrix))]


def _listed(items: Sequence[str]) -> str:
    return f"[{', '.join(items)}]"


def _block(lines: Sequence[str], depth: int) -> str:
    return ("\n" + "    " * depth).join(lines)


def counterexample_script(claim: TheoremClaim, survival: Claim, scenario: Scenario) -> str:
    """A script that exits with 0 if the theorem's conditions hold in the scenario and `survival` fails.

    An UndefinedError says that the model has something other than Ito equations, which the script cannot solve.
    """
    if scenario.model.jumps or scenario.model.regimes:
        raise UndefinedError("a script solves equations driven by Brownian motions only")
    is_ode = claim.system == "ode"
    if is_ode:
        scenario = scenario.with_values(dict.fromkeys(scenario.model.intensities, 0))
    template = (_TEMPLATES / "counterexample.txt").read_text(encoding="ascii")
    structure, identifiers = scenario.structure, _Identifiers(template)
    values: dict[Element, str] = {}
    theorem, model, watch = (_Writer(scenario, identifiers, values) for _ in range(3))
    states = [model.scope.value(state.element).text for state in structure.states]
    parts = _theorem_parts(claim, survival, theorem) | _model_parts(scenario, model, is_ode)
    infected = " + ".join(states[k] for k in structure.select(scenario.model.infected))
    watched = [watch.source(text) for text in scenario.each_group(getattr(survival, "of", []))] or [infected]
    settings, signed = scenario.settings, structure.select(scenario.model.signed)
    assert settings.t_end
    return Template(template).substitute(
        parts,
        perron=_PERRON if any("perron(" in part for part in parts.values()) else "",
        values=_block([values[element] for element in sorted(values)], 0),
        start=_listed([theorem.number(value).text for value in scenario.initial]),
        signed=_listed([str(k) for k in signed]),
        horizon=theorem.number(settings.t_end).text,
        step=theorem.number(settings.dt or settings.t_end / _STEPS).text,
        states=f"{states[0]}," if len(states) == 1 else ", ".join(states),
        watch_lets=_block([*watch.lines, ""], 1),
        watched=", ".join(f'"{source}": {source}' for source in watched),
    )


def _theorem_parts(claim: TheoremClaim, survival: Claim, writer: _Writer) -> dict[str, str]:
    """The pieces of the counterexample's script that state the theorem: its conditions and its conclusion."""
    conditions = []
    for text in claim.conditions:
        for left, sign, right in parse_comparison(text).pairs():
            sides = [writer.scope.evaluate(side).text for side in (left, right)]
            conditions.append(f'("{sides[0]}", {sides[0]}, "{sign}", {sides[1]}),')
    bound = writer.source(getattr(survival, "rate_at_most", None) or "0")
    return {
        "quantities": _block([*writer.lines, ""], 1),
        "conditions": _block(conditions, 2),
        "bound": bound,
        "persists": str(survival.check == "persistence"),
    }


def _model_parts(scenario: Scenario, writer: _Writer, is_ode: bool) -> dict[str, str]:
    """The pieces of the counterexample's script that state the model: its drift and its noise."""
    drift, diffusion = scenario.structure.coefficients(writer.scope)
    if is_ode:
        diffusion = [{} for _ in diffusion]
    noises = list(dict.fromkeys(noise for row in diffusion for noise in row))
    rows = [", ".join(f"{noises.index(noise)}: {term.text}" for noise, term in row.items()) for row in diffusion]
    return {
        "paths": str(_PATHS if noises else 2),
        "noises": str(len(noises)),
        "lets": _block([*writer.lines, ""], 1),
        "drift": _block([f"{rate.text}," for rate in drift], 2),
        "diffusion": _block([f"{{{row}}}," for row in rows], 2),
    }
