"""How far a number can move while its inputs still print as they do, or stay in their stated ranges."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from epirepro.analysis.derived import Derived, value_of
from epirepro.claims import conventions
from epirepro.expressions.names import Element, canonical
from epirepro.expressions.parser import parse_name
from epirepro.expressions.syntax import Number, Sum
from epirepro.numerics.tolerances import ROUNDING
from epirepro.paper.printed import Printed
from epirepro.paper.scenario import Scenario

Ranges = Mapping[str, tuple[float, float]]
#: Each input costs two evaluations, which may each solve for an equilibrium.
MOST_INPUTS = 60
#: An input that moves the number by less than this share of the largest effect is not named.
_MINOR = 0.05


@dataclass(frozen=True)
class Input:
    """A value as a paper's table gives it: the elements of an indexed name that share a value are one input."""

    label: str
    names: tuple[str, ...]
    value: float
    #: Half the last printed place, or 0 if the value is taken as exact.
    rounding: float

    def at(self, value: float) -> dict[str, float]:
        return dict.fromkeys(self.names, value)


@dataclass(frozen=True)
class Spread:
    """Two values that the number takes for admissible inputs, and the inputs that matter, the strongest first."""

    low: float
    high: float
    causes: tuple[str, ...]

    def covers(self, printed: Printed) -> bool:
        return self.low <= printed.value <= self.high or printed.matches(self.low) or printed.matches(self.high)


def inputs_of(scenario: Scenario, kind: str) -> Iterator[Input]:
    """The inputs of the kind `parameter` or `state`."""
    for key, item in scenario.table.items():
        if item.kind != kind or key in scenario.size_parameters:
            continue
        elements = scenario.elements(item.spelling)
        if elements == [(key, ())] and () not in item.elements:  # an indexed name that no equation uses
            continue
        groups: dict[float, list[Element]] = {}
        for element, value in zip(elements, scenario.values(elements), strict=True):
            groups.setdefault(value, []).append(element)
        for value, group in groups.items():
            names = tuple(map(scenario.spelling, group))
            label = item.spelling if len(groups) == 1 else " = ".join(names)
            yield Input(label, names, value, min(_rounding(scenario, element) for element in group))


def _rounding(scenario: Scenario, element: Element) -> float:
    """Fractions, formulas, whole numbers and fitted values are exact."""
    if element in scenario.fixed or (element[0], ()) in scenario.fixed:
        return 0.0
    node = scenario.table[element[0]].rule(element[1])[0].node
    if isinstance(node, Sum) and len(node.terms) == 1:  # a negative number
        node = node.terms[0][1]
    if not isinstance(node, Number) or "." not in node.text or not node.value:
        return 0.0
    printed = Printed(Decimal(node.text))
    is_padded = len(printed.digits.normalize().as_tuple().digits) == 1  # as 0.500 or 100.0 in a table
    return 0.0 if printed.significant < conventions.ROUNDED_DIGITS or is_padded else float(printed.unit) / 2


def ranges_in(scenario: Scenario, ranges: Ranges) -> dict[str, tuple[float, float]]:
    """The ranges that hold the scenario's own value. A scenario that sets another value does not assume it."""
    found = {}
    for name, (low, high) in ranges.items():
        is_declared = canonical(parse_name(name).text) in scenario.table  # it may belong to other scenarios only
        if is_declared and all(low <= value <= high for value in scenario.values(scenario.elements(name))):
            found[name] = (low, high)
    return found


def _intervals(scenario: Scenario, ranges: Ranges) -> Iterator[tuple[Input, float, float]]:
    """Each input that is not exact, with its ends: the range that the file gives it, or else its rounding."""
    stated = set()
    for name, (low, high) in ranges_in(scenario, ranges).items():
        stated |= set(map(scenario.spelling, scenario.elements(name)))
        yield Input(name, (name,), scenario.level(name), 0.0), low, high
    for item in (*inputs_of(scenario, "parameter"), *inputs_of(scenario, "state")):
        if item.rounding and not stated & set(item.names):
            yield item, item.value - item.rounding, item.value + item.rounding


def spread_of(scenario: Scenario, quantity: str, ranges: Ranges) -> Spread | None:
    """The quantity with every input at the end that lowers it, and at the end that raises it.

    Both values are attained, so the spread is never overstated, and it is the whole spread where the quantity is
    monotone in each input. None if no input moves the quantity.
    """
    base = Derived(scenario)

    def result(values: Mapping[str, float]) -> float:
        return float(value_of(scenario.with_values(values), quantity, base))

    seen = [result({})]
    lowering: dict[str, float] = {}
    raising: dict[str, float] = {}
    effects = {}
    for item, low, high in list(_intervals(scenario, ranges))[:MOST_INPUTS]:
        ends = result(item.at(low)), result(item.at(high))
        if not math.isfinite(sum(ends)) or math.isclose(*ends, rel_tol=ROUNDING):
            continue
        down, up = (low, high) if ends[0] < ends[1] else (high, low)
        lowering |= item.at(down)
        raising |= item.at(up)
        effects[item.label] = abs(ends[1] - ends[0])
        seen += ends
    if not effects:
        return None
    seen = list(filter(math.isfinite, [*seen, result(lowering), result(raising)]))
    causes = [label for label, effect in effects.items() if effect >= _MINOR * max(effects.values())]
    return Spread(min(seen), max(seen), tuple(sorted(causes, key=lambda label: -effects[label])))
