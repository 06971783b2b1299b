"""Evaluate an expression tree: one walk, with the arithmetic left to an `Algebra` of numbers or of symbols."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from epirepro import limits
from epirepro.errors import InputError, UndefinedError, at, suggestion
from epirepro.expressions.chance import mean_over
from epirepro.expressions.definitions import Definition
from epirepro.expressions.names import Element, canonical, element_name
from epirepro.expressions.numbers import Numbers
from epirepro.expressions.queries import QUERIES, element_of
from epirepro.expressions.syntax import Call, Delayed, Name, Node, Number, Power, Product, Sum, to_text, walk
from epirepro.expressions.unsupported import unsupported
from epirepro.numerics.laws import DISCRETE, outcomes

Indices = Mapping[str, int]
#: Gives a value to a name before its definition is consulted, or None. `compute` evaluates that definition.
Lookup = Callable[[Element, Callable[[], Any]], Any]


class Algebra(Protocol):
    def number(self, value: float) -> Any: ...
    def add(self, terms: Sequence[Any]) -> Any: ...
    def multiply(self, above: Sequence[Any], below: Sequence[Any]) -> Any: ...
    def power(self, base: Any, exponent: Any) -> Any: ...
    def call(self, function: str, arguments: Sequence[Any]) -> Any: ...
    def perron(self, matrix: Sequence[Sequence[Any]]) -> tuple[Any, Sequence[Any]]: ...


@dataclass(frozen=True)
class Chance:
    """The random things that a model names."""

    #: For each Markov chain, its generator and its first regime, counted from 1.
    chains: Mapping[str, tuple[str, int]] = field(default_factory=dict)
    #: For each mark of a jump, its law and that law's arguments.
    marks: Mapping[str, tuple[str, Sequence[Node]]] = field(default_factory=dict)


class Moment(Protocol):
    """What the equations know besides the present state, and other expressions do not."""

    def past(self, value: Any, delay: Any) -> Any: ...
    def is_in(self, chain: str, regime: int) -> Any: ...
    def mark(self, name: str) -> Any: ...


class Scope:
    """The values of a scenario's names, each computed once."""

    def __init__(
        self,
        table: Mapping[str, Definition],
        sizes: Indices,
        algebra: Algebra,
        lookup: Lookup,
        chance: Chance | None = None,
        moment: Moment | None = None,
    ) -> None:
        self.algebra = algebra
        self._chance = chance or Chance()
        self._moment = moment
        #: The values of marks and regimes inside mean().
        self._marks: Mapping[str, Any] = {}
        self._regimes: Indices = {}
        self._table = table
        self._sizes = sizes
        self._lookup = lookup
        self._known: dict[Element, tuple[Any, int]] = {}
        self._spectra: dict[tuple[str, str], tuple[Any, Sequence[Any]]] = {}
        self._open: list[Element] = []
        self.operations = 0
        self._depth = 0

    @property
    def visited(self) -> list[Element]:
        return list(self._known)

    def evaluate(self, node: Node, indices: Indices | None = None) -> Any:
        self._spend(1)
        self._depth += 1
        try:
            if self._depth > limits.EVALUATION_DEPTH:
                raise InputError(f"definitions are nested deeper than the limit of {limits.EVALUATION_DEPTH} levels")
            return self._evaluate(node, indices or {})
        finally:
            self._depth -= 1

    def value(self, element: Element) -> Any:
        if element in self._known:
            # Charged again, because algebra on the result walks it as a tree.
            self._spend(self._known[element][1])
            return self._known[element][0]
        if element in self._open:
            cycle = [*self._open[self._open.index(element) :], element]
            raise InputError("circular definition: " + " -> ".join(self._table[key].spelling for key, _ in cycle))
        before = self.operations
        self._open.append(element)
        try:
            value = self._lookup(element, lambda: self._defined(element))
        finally:
            self._open.pop()
        self._known[element] = (value, self.operations - before)
        return value

    def element(self, text: str, nodes: Sequence[Node], indices: Indices) -> Element:
        return canonical(text), tuple(self._index(node, indices) for node in nodes)

    def ranges(self, names: Sequence[str], indices: Indices) -> Iterator[Indices]:
        """`indices` with every combination of values of the index `names`."""
        for name in names:
            if canonical(name) not in self._sizes:
                raise InputError(f"'{name}' is not an index; declare it under model.indices, as in {{{name}: n}}")
        keys = [canonical(name) for name in names]
        self._spend(math.prod(self._sizes[key] for key in keys))
        for values in itertools.product(*(range(1, self._sizes[key] + 1) for key in keys)):
            yield {**indices, **dict(zip(keys, values, strict=True))}

    def _evaluate(self, node: Node, indices: Indices) -> Any:
        algebra = self.algebra
        match node:
            case Number(value):
                return algebra.number(value)
            case Name() if self._moment and (chain := self._running_chain(node, indices)):
                regimes = range(1, self._sizes[chain] + 1)
                pairs = ([self._moment.is_in(chain, k), self.evaluate(node, {**indices, chain: k})] for k in regimes)
                return algebra.add([algebra.multiply(pair, []) for pair in pairs])
            case Name(text, ()) if canonical(text) in self._sizes:
                return algebra.number(self._index(node, indices))
            case Name(text, ()) if canonical(text) in self._chance.marks:
                return self._mark(text)
            case Delayed():
                if self._moment is None:
                    raise UndefinedError(f"'{to_text(node)}' is a delay, which has a value in the equations only")
                return self._moment.past(self.evaluate(node.name, indices), self.evaluate(node.delay, indices))
            case Name(text, nodes):
                return self.value(self.element(text, nodes, indices))
            case Sum(terms):
                values = [(sign, self.evaluate(term, indices)) for sign, term in terms]
                return algebra.add([value if sign == "+" else -value for sign, value in values])
            case Product(factors):
                values = [(sign, self.evaluate(factor, indices)) for sign, factor in factors]
                return algebra.multiply([v for s, v in values if s == "*"], [v for s, v in values if s == "/"])
            case Power(base, exponent):
                return algebra.power(self.evaluate(base, indices), self.evaluate(exponent, indices))
            case Call():
                return self._call(node, indices)
        raise InputError(f"'{to_text(node)}' belongs in an equation")

    def _running_chain(self, name: Name, indices: Indices) -> str | None:
        """A chain whose present regime this name depends on."""
        if not self._chance.chains:
            return None
        keys = (canonical(part.text) for part in walk(name) if isinstance(part, Name))
        return next((key for key in keys if key in self._chance.chains and key not in indices), None)

    def _mark(self, text: str) -> Any:
        if canonical(text) in self._marks:
            return self._marks[canonical(text)]
        if self._moment is None:
            raise InputError(f"the mark '{text}' has no value here; put it inside mean({text}, ...)")
        return self._moment.mark(canonical(text))

    def _mean(self, call: Call, indices: Indices) -> Any:
        """The mean over the stationary law of a chain, or over the law of a mark."""
        key, body, algebra = canonical(to_text(call.arguments[0])), call.arguments[1], self.algebra
        if key in self._chance.chains:
            terms = []
            for inner in self.ranges([key], indices):
                value = self._nested(body, inner, {}, {key: inner[key]})
                terms.append(algebra.multiply([self._share(key, inner[key]), value], []))
            return algebra.add(terms)
        if key not in self._chance.marks:
            raise InputError("mean() takes first a chain of model.regimes or the mark of a jump, as in mean(u, u^2)")
        law, nodes = self._chance.marks[key]
        arguments = [self.evaluate(node, indices) for node in nodes]
        if law == DISCRETE:
            marks, chances = outcomes(arguments)
            values = [self._nested(body, indices, {key: mark}, {}) for mark in marks]
            weighted = [algebra.multiply(pair, []) for pair in zip(chances, values, strict=True)]
            return algebra.multiply([algebra.add(weighted)], [algebra.add(chances)])
        if not isinstance(algebra, Numbers):
            raise UndefinedError("a mean over a mark cannot stand in an equation; define a parameter as that mean")
        return mean_over(law, arguments, lambda mark: self._nested(body, indices, {key: mark}, {}))

    def _nested(self, node: Node, indices: Indices, marks: Mapping[str, Any], regimes: Indices) -> Any:
        """A value with marks or regimes fixed, also inside the definitions that it uses."""
        before = self._known, self._marks, self._regimes
        self._known = {element: known for element, known in self._known.items() if self._is_parameter(element)}
        self._marks, self._regimes = {**self._marks, **marks}, {**self._regimes, **regimes}
        try:
            return self.evaluate(node, indices)
        finally:
            before[0].update((element, known) for element, known in self._known.items() if self._is_parameter(element))
            self._known, self._marks, self._regimes = before

    def _is_parameter(self, element: Element) -> bool:
        return element[0] in self._table and self._table[element[0]].kind == "parameter"

    def _share(self, chain: str, regime: int) -> Any:
        (generator, start), size = self._chance.chains[chain], self._sizes[chain]
        if not 1 <= regime <= size:
            raise InputError(f"the chain has {size} regimes, so there is no regime {regime}")
        rates = [self.value((generator, cell)) for cell in itertools.permutations(range(1, size + 1), 2)]
        return self.algebra.call("stationary", [*map(self.algebra.number, (regime - 1, start - 1)), *rates])

    def _call(self, call: Call, indices: Indices) -> Any:
        function, algebra = call.function, self.algebra
        if function in QUERIES:
            return self.value(element_of(call, indices))
        if function == "mean":
            return self._mean(call, indices)
        if function == "stationary":
            if (chain := canonical(to_text(call.arguments[0]))) not in self._chance.chains:
                raise InputError("stationary() takes a chain of model.regimes, as in stationary(r, 1)")
            return self._share(chain, self._index(call.arguments[-1], indices))
        if function in ("spectral_radius", "left_eigenvector", "right_eigenvector"):
            return self._perron(call, indices)
        over = [to_text(argument) for argument in call.arguments[:-1]]
        if function == "sum" or (function in ("min", "max") and all(canonical(name) in self._sizes for name in over)):
            values = [self.evaluate(call.arguments[-1], inner) for inner in self.ranges(over, indices)]
        else:
            values = [self.evaluate(argument, indices) for argument in call.arguments]
        if function == "sum":
            return algebra.add(values)
        if function == "switch":
            clock, levels, days = values[0], values[1::2], values[2::2]
            after = [1, *(algebra.call("step", [clock - day]) for day in days), 0]
            return algebra.add([level * (after[k] - after[k + 1]) for k, level in enumerate(levels)])
        return algebra.call("log" if function == "ln" else function, values)

    def _perron(self, call: Call, indices: Indices) -> Any:
        key = canonical(to_text(call.arguments[0]))
        definition = self._table.get(key)
        shapes = []
        if definition:
            shapes.append(definition.shape)
            shapes += [tuple(self._sizes.get(str(part), 0) for part in rule.pattern) for rule in definition.general]
        size = next((shape[0] for shape in shapes if len(shape) == 2 and shape[0] == shape[1] > 0), 0)
        if not size:
            raise InputError(f"{call.function}() takes the name of a square matrix, defined as M[k,j]")
        if (key, call.function) not in self._spectra:
            rows = [[self.value((key, (k, j))) for j in range(1, size + 1)] for k in range(1, size + 1)]
            matrix = list(zip(*rows, strict=True)) if call.function == "left_eigenvector" else rows
            self._spectra[key, call.function] = self.algebra.perron(matrix)
        radius, vector = self._spectra[key, call.function]
        if call.function == "spectral_radius":
            return radius
        position = self._index(call.arguments[1], indices)
        if not 1 <= position <= size:
            raise InputError(f"the eigenvector has {size} elements, so there is no element {position}")
        return vector[position - 1]

    def _defined(self, element: Element) -> Any:
        key, position = element
        if key not in self._table:
            if element == ("pi", ()):
                return self.algebra.number(math.pi)
            raise InputError(unknown_name(element_name(*element), self._table))
        rule, bound = self._table[key].rule(position)
        with at(*rule.place):
            return self.evaluate(rule.node, {**self._regimes, **bound})

    def _index(self, node: Node, indices: Indices) -> int:
        match node:
            case Number(value) if value.is_integer():
                return int(value)
            case Name(text, ()) if canonical(text) in indices:
                return indices[canonical(text)]
            case Name(text, ()) if canonical(text) in self._chance.chains:
                raise InputError(
                    f"the regime '{text}' has a value in the equations and under model.let only; "
                    f"elsewhere put it inside mean({text}, ...), or name one regime by its number"
                )
            case Name(text, ()) if canonical(text) in self._sizes:
                raise InputError(f"the index '{text}' has no value here; put it inside sum({text}, ...)")
            case Sum(terms):
                return sum(self._index(term, indices) * (1 if sign == "+" else -1) for sign, term in terms)
        raise InputError(f"'{to_text(node)}' is not an index; use a whole number or a name from model.indices")

    def _spend(self, operations: int) -> None:
        self.operations += operations
        if self.operations > limits.OPERATIONS:
            raise InputError(f"written out, this takes more than the limit of {limits.OPERATIONS:,} operations")


def unknown_name(name: str, table: Mapping[str, Definition]) -> str:
    key = canonical(name)
    if noise := re.fullmatch(r"(.+?)(dt|d[BW]\w*)", name):
        return f"unknown name '{name}'; did you mean '{noise[1]} {noise[2]}'?"
    for cut in range(1, min(len(key), 60)):
        if key[:cut] in table and key[cut:] in table:
            return f"unknown name '{name}'; did you mean '{table[key[:cut]].spelling}*{table[key[cut:]].spelling}'?"
    operand = key.removeprefix("Delta")
    is_laplacian = name.startswith("Δ") and operand in table and table[operand].kind == "state"
    if cause := unsupported("∇" if is_laplacian else name):
        return f"unknown name '{name}': {cause}"
    if re.fullmatch(r"d[NÑ]\w*", name):
        return f"unknown name '{name}'; declare jumps under model.jumps, and a rate under parameters"
    if key == "e":
        return "unknown name 'e'; write exp(x) for e^x, or declare it under parameters"
    hint = suggestion(name, [definition.spelling for definition in table.values()])
    return f"unknown name '{name}'" + (hint if "did you mean" in hint else "; declare it under parameters")
