"""Events that set parameters at a time, as `switch(t, first value, day, next value, ...)`.

An event fires where its trigger turns from false to true. A trigger that compares linear functions of time can turn
only where two sides meet, so its truth at and between those days gives every firing. Days, values and conditions on
constants stay formulas. Which days fire, and in which order, is decided with the file's values.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from epirepro.exchange.document import UnsupportedError, label
from epirepro.exchange.mathml import Formulas, truth
from epirepro.exchange.trees import (
    ONE,
    TIME,
    ZERO,
    add,
    call,
    complement,
    divide,
    multiply,
    names_in,
    negative,
    rewritten,
    substituted,
)
from epirepro.exchange.values import Values
from epirepro.expressions.syntax import Call, Name, Node, Product, Sum, walk

#: A day, and whether it is the instant just after it, as for `time > day`.
Moment = tuple[float, bool]


@dataclass
class _Firing:
    event: Any
    #: A condition on constants, such as a flag that turns a lockdown on.
    gate: Node
    #: When the values are worked out, and when they are assigned.
    read_day: Node
    read: Moment
    day: Node
    moment: Moment
    priority: float | None


class Events:
    def __init__(self, values: Values, formulas: Formulas, sizes: Mapping[str, Node]) -> None:
        self._values, self._draft, self._formulas, self._sizes = values, values.draft, formulas, sizes
        self._levels: dict[str, list[tuple[_Firing, Node]]] = {}

    def express(self, events: list[Any]) -> None:
        """Define under `let` each name that these events set."""
        firings = [firing for event in events for firing in self._expressible_firings(event)]
        for firing in sorted(firings, key=lambda firing: (firing.moment, -(firing.priority or 0))):
            assigned = {}
            for name, assignment in self._targets(firing.event).items():
                with self._values.defining(name):
                    assigned[name] = self._level(name, assignment, firing)
            for name, level in assigned.items():
                self._levels.setdefault(name, []).append((firing, level))
        switched = {}
        for name in (name for event in events for name in self._targets(event) if name not in self._draft.drift):
            first = self._values.at_start(name)
            changes = [part for firing, level in self._levels.get(name, []) for part in (firing.day, level)]
            switched[name] = call("switch", TIME, first, *changes) if changes else first
        self._draft.let = switched | self._draft.let

    def _targets(self, event: Any) -> dict[str, Any]:
        assignments = (part for part in event.getListOfEventAssignments() if part.isSetMath())
        return {self._draft.ids[assignment.getVariable()]: assignment for assignment in assignments}

    def _expressible_firings(self, event: Any) -> list[_Firing]:
        targets = self._targets(event)
        gate: Node = ONE
        firings: list[_Firing] = []
        try:
            if targets and event.isSetTrigger() and event.getTrigger().isSetMath():
                gate, clock = self._split(truth(self._formulas.of(event.getTrigger())))
                firings = list(self._firings(event, gate, clock))
            states = [name for name in targets if name in self._draft.drift]
            if firings and states:
                cause = f"sets the state '{states[0]}'; only events that set parameters are supported"
                raise UnsupportedError(event, cause)
        except UnsupportedError as error:
            if self._values.number(gate) != 0:
                self._values.faults = dict.fromkeys(targets, error) | self._values.faults
                return []
            firings = []
        if firings and gate != ONE:
            wanted, comment = f"{event.getId() or 'event'}_on", f"1 if {label(event)} can fire, and 0 if not"
            gate = self._values.constant(wanted, gate, event, comment)
            firings = [replace(firing, gate=gate) for firing in firings]
        if not firings:
            self._draft.warnings.append(
                (event.getLine(), f"{label(event)} is left out: with the file's values it sets nothing")
            )
        return firings

    def _split(self, trigger: Node) -> tuple[Node, Node]:
        """The factors of a trigger that are constant, and the others."""
        factors = [factor for _, factor in trigger.factors] if isinstance(trigger, Product) else [trigger]
        moving = [factor for factor in factors if self._values.moving & set(names_in(factor))]
        return multiply(*(factor for factor in factors if factor not in moving)), multiply(*moving)

    def _in_time(self, node: Node, element: Any) -> Node:
        """The expression in `t` and constants alone."""

        def value(name: str) -> Node | None:
            if name == TIME.text or name not in self._values.moving:
                return None
            if name in self._values.rules:
                return self._in_time(self._values.rules[name], element)
            what = f"the state '{name}'" if name in self._draft.drift else f"'{name}', which an event sets"
            raise UnsupportedError(element, f"depends on {what}; only events at a fixed time are supported")

        return substituted(node, value)

    def _firings(self, event: Any, gate: Node, clock: Node) -> Iterator[_Firing]:
        trigger, number = event.getTrigger(), self._values.number
        truths, days = self._truths(self._in_time(clock, trigger), trigger)
        before = trigger.getInitialValue() if trigger.getLevel() > 2 else True
        for position, (moment, holds) in enumerate(truths):
            if holds and not before:
                day = days[moment[0]]
                delay = self._at(event.getDelay(), day) if event.isSetDelay() else ZERO
                if not 0 <= number(delay) < math.inf:
                    raise UnsupportedError(event.getDelay(), f"is {number(delay):g}, and must be 0 or more")
                later = add(day, delay) if number(delay) else day
                due = (number(later), moment[1])
                lapses = any(not still and when <= due for when, still in truths[position:])
                if not lapses or trigger.getLevel() < 3 or trigger.getPersistent():
                    priority = number(self._at(event.getPriority(), later)) if event.isSetPriority() else None
                    read = (day, moment) if event.getUseValuesFromTriggerTime() else (later, due)
                    yield _Firing(event, gate, *read, later, due, priority)
            before = holds

    def _truths(self, clock: Node, trigger: Any) -> tuple[list[tuple[Moment, bool]], dict[float, Node]]:
        """Whether the trigger holds on and just after each day on which it may turn, and those days as formulas."""
        number = self._values.number
        unknown = UnsupportedError(trigger, "is not linear in time; only events at a fixed time are supported")
        days: dict[float, Node] = {0.0: ZERO}
        turns: dict[Node, Callable[[Moment], bool]] = {}
        for step in walk(clock):
            if isinstance(step, Call) and step.function == "step" and TIME.text in names_in(step):
                if (line := _linear(step.arguments[0])) is None:
                    raise unknown
                day = divide(negative(line[1]), line[0])
                turns[step] = _comparison(number(line[0]), number(day), number(line[1]))
                if 0 <= number(day) < math.inf and days.get(number(day), ZERO) == ZERO:
                    days[number(day)] = day

        def holds(moment: Moment) -> bool:
            node = rewritten(clock, lambda part: (ONE if turns[part](moment) else ZERO) if part in turns else None)
            if TIME.text in names_in(node):
                raise unknown
            return number(node) != 0

        return [(moment, holds(moment)) for moment in itertools.product(sorted(days), (False, True))], days

    def _at(self, element: Any, day: Node) -> Node:
        node = self._in_time(self._formulas.of(element), element) if element.isSetMath() else ZERO
        return substituted(node, {TIME.text: day}.get)

    def _level(self, name: str, assignment: Any, firing: _Firing) -> Node:
        """The constant that a name equals after a firing."""
        values, earlier = self._values, self._levels.get(name, [])
        value, size = self._when_read(self._formulas.of(assignment), assignment, firing), self._sizes.get(name, ONE)
        if set(names_in(size)) & set(self._targets(firing.event)):
            raise UnsupportedError(firing.event, f"sets both the concentration '{name}' and its compartment's size")
        # A concentration becomes an amount when it is assigned, which a delay makes later than when it is read.
        on_time = replace(firing, read_day=firing.day, read=firing.moment)
        value = multiply(value, self._when_read(size, assignment, on_time))
        for other, level in earlier:
            if self._is_tied(firing, other) and values.number(level) != values.number(value):
                raise self._tie(firing, other, name)
        previous = earlier[-1][1] if earlier else values.at_start(name)
        value = add(multiply(value, firing.gate), multiply(previous, complement(firing.gate)))
        if isinstance(value, Name):
            return value
        comment = f"{name} from t = {firing.moment[0]:g}: {firing.event.getName() or label(firing.event)}"
        return values.constant(f"{name}_{len(earlier) + 1}", value, assignment, comment)

    def _when_read(self, node: Node, assignment: Any, firing: _Firing) -> Node:
        values, reads_late = self._values, not firing.event.getUseValuesFromTriggerTime()

        def value(name: str) -> Node | None:
            if name == TIME.text:
                return firing.read_day
            if name not in values.moving:
                return None
            if name in self._draft.drift:
                raise UnsupportedError(assignment, f"depends on the state '{name}', which is not supported")
            if name in values.faults:
                raise values.faults[name]
            if name in values.rules:
                return self._when_read(values.rules[name], assignment, firing)
            for other, _ in self._levels.get(name, []):
                if reads_late and self._is_tied(firing, other):
                    raise self._tie(firing, other, name)
            known = [level for other, level in self._levels.get(name, []) if reads_late or other.moment < firing.read]
            return known[-1] if known else values.at_start(name)

        return substituted(node, value)

    def _is_tied(self, one: _Firing, other: _Firing) -> bool:
        is_ranked = None not in (one.priority, other.priority) and one.priority != other.priority
        both_fire = self._values.number(multiply(one.gate, other.gate)) != 0
        return one.moment == other.moment and both_fire and not is_ranked

    def _tie(self, one: _Firing, other: _Firing, name: str) -> UnsupportedError:
        cause = f"and {label(other.event)} both fire at t = {one.moment[0]:g}, and '{name}' depends on their order"
        return UnsupportedError(one.event, f"{cause}; give them different priorities")


def _comparison(slope: float, day: float, intercept: float) -> Callable[[Moment], bool]:
    """Whether slope*t + intercept >= 0, decided by the order of the days, so that rounding plays no part."""
    if slope == 0:
        return lambda _: intercept >= 0
    return lambda moment: moment >= (day, False) if slope > 0 else moment <= (day, False)


def _linear(node: Node) -> tuple[Node, Node] | None:
    """The slope and intercept of an expression that is linear in time."""
    if TIME.text not in names_in(node):
        return ZERO, node
    if node == TIME:
        return ONE, ZERO
    if isinstance(node, Sum):
        lines = [(sign, line) for sign, term in node.terms if (line := _linear(term))]
        if len(lines) == len(node.terms):
            slope, intercept = (add(Sum(tuple((sign, line[k]) for sign, line in lines))) for k in (0, 1))
            return slope, intercept
    if isinstance(node, Product):
        timed = [pair for pair in node.factors if TIME.text in names_in(pair[1])]
        if len(timed) == 1 and timed[0][0] == "*" and (line := _linear(timed[0][1])):
            rest = Product((("*", ONE), *(pair for pair in node.factors if pair not in timed)))
            return multiply(line[0], rest), multiply(line[1], rest)
    return None
