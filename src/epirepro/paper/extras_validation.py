"""The checks of jumps, regimes and delays."""

from collections.abc import Iterator

import numpy as np

from epirepro.errors import InputError, Place, at
from epirepro.expressions.names import canonical
from epirepro.expressions.parser import parse
from epirepro.expressions.syntax import Call, Delayed, Name, Node, children, to_text, walk
from epirepro.numerics.laws import DISCRETE, LAWS, is_valid, outcomes, quantile
from epirepro.numerics.tolerances import ROUNDING
from epirepro.paper.extras import AtStart, Jump, combinations, jump_sections
from epirepro.paper.scenario import Scenario

#: A row of a generator may miss zero by this share of its diagonal, as when thirds are typed to four digits.
_ROW_ROUNDING = 1e-3
#: The log-odds of the marks at which jumps are tried: the median, and one in a million either way.
_TRIED = (0.0, -13.8, 13.8)
_ANY_MARK = 0.5
_PAST = "a delay"


def extra_expressions(scenario: Scenario) -> Iterator[tuple[Node, Place]]:
    for name, jumps in scenario.model.jumps.items():
        for text in (jumps.rate, *jumps.law_arguments):
            yield parse(text), (*scenario.places["jumps"], name)
    for name, chain in scenario.model.regimes.items():
        yield parse(chain.generator), (*scenario.places["regimes"], name)


def check_placement(scenario: Scenario) -> None:
    """Check that marks, regimes and delays stand only where they have a meaning."""
    model = scenario.model
    if model.jumps or model.regimes or model.history or scenario.has_delays:
        placement = _Placement(scenario)
        placement.check_equations()
        placement.check_other_sections()
        placement.check_delays()


class _Placement:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._table = scenario, scenario.table
        self._marks, self._chains = set(scenario.chance.marks), set(scenario.chance.chains)
        self._states = {key for key, item in self._table.items() if item.kind == "state"}
        self._behind_name: dict[str, frozenset[str]] = {}

    def check_equations(self) -> None:
        model, places = self._scenario.model, self._scenario.places
        unused = jump_sections(model)
        for equation, place in self._scenario.equations:
            if self._names_behind(equation.state) & self._chains:
                raise InputError("a state cannot have a regime as its index; only parameters switch", place)
            for term in equation.terms:
                own, key = None, canonical(term.differential.text[1:])
                if term.differential.is_jump:
                    own = model.jumps[jump_sections(model)[key]].mark
                    unused.pop(key, None)
                message = f"the mark {{}} has no value in the coefficient of {term.differential.text}"
                self._forbid(term.coefficient, self._marks - {canonical(own or "")}, message, place)
        if unused and places["jumps"][0] == places["equations"][0]:  # a variant may leave the model's jumps out
            key, name = next(iter(unused.items()))
            raise InputError(f"no equation holds d{key}, so these jumps would do nothing", (*places["jumps"], name))

    def check_other_sections(self) -> None:
        model, places = self._scenario.model, self._scenario.places
        for node, place in extra_expressions(self._scenario):
            message = "the rate and the law of jumps may depend on parameters and the regime only, and not on {}"
            self._forbid(node, {*self._states, *self._marks, "t", _PAST}, message, place)
        for name, text in model.history.items():
            message = "a history cannot depend on {}"
            self._forbid(parse(text), {*self._marks, *self._chains, _PAST}, message, (*places["history"], name))
        for name, text in model.new_infections.items():
            message = "new infections cannot depend on the mark {}"
            self._forbid(parse(text), self._marks, message, (*places["new_infections"], name))

    def check_delays(self) -> None:
        nodes = [(rule.node, rule.place) for item in self._table.values() if item.kind == "let" for rule in item.rules]
        nodes += [(term.coefficient, place) for equation, place in self._scenario.equations for term in equation.terms]
        for node, place in nodes:
            for part in walk(node):
                if isinstance(part, Delayed):
                    self._check_delay(part, place)

    def _check_delay(self, delayed: Delayed, place: Place) -> None:
        if not self._names_behind(delayed.name) & {*self._states, "t"}:
            product = f"{to_text(delayed.name)}*({to_text(delayed.arguments[1])})"
            raise InputError(f"missing '*' in {product}: a constant cannot be delayed", place)
        random = self._marks | self._chains
        message = "only constant delays are supported, and this one depends on {}"
        self._forbid(delayed.delay, {*self._states, *random, "t", _PAST}, message, place)
        self._forbid(delayed.name, random, "the past of {} is not kept; delay the states one by one", place)

    def _forbid(self, node: Node, names: set[str], message: str, place: Place) -> None:
        if found := self._names_behind(node) & names:
            key = min(found)
            name = key if key == _PAST else f"'{self._table[key].spelling if key in self._table else key}'"
            raise InputError(message.format(name), place)

    def _names_behind(self, node: Node) -> frozenset[str]:
        """The names that an expression depends on, through its definitions too. A delay counts as `_PAST`."""
        found = frozenset[str]().union(*map(self._names_behind, children(node)))
        if isinstance(node, Delayed):
            return found | {_PAST}
        if isinstance(node, Call) and node.function in ("mean", "sum", "stationary"):
            return found - {canonical(to_text(part)) for part in node.arguments[: max(1, len(node.arguments) - 1)]}
        return found | self._names_behind_name(canonical(node.text)) if isinstance(node, Name) else found

    def _names_behind_name(self, key: str) -> frozenset[str]:
        if key not in self._behind_name:
            self._behind_name[key] = frozenset([key])  # it stands where a definition refers to itself
            if key in self._table and self._table[key].kind == "let":
                inner = (self._names_behind(rule.node) - set(rule.pattern) for rule in self._table[key].rules)
                self._behind_name[key] = frozenset[str]().union(*inner)
        return self._behind_name[key]


def check_extras(scenario: Scenario) -> None:
    """Check the values: generators, rates, laws, delays, and the jumps from the initial state."""
    for generator, _ in scenario.chance.chains.values():
        _check_generator(scenario, generator)
    for delay in scenario.delays:
        if not 0 <= delay < np.inf:
            message = f"a delay is {delay:g} in scenario '{scenario.name}'; write I(t - tau), with tau at least 0"
            raise InputError(message, scenario.places["equations"])
    with np.errstate(all="ignore"):
        for position, value in scenario.per_state("history", scenario.at_start(scenario.initial)).items():
            if not np.isfinite(value):
                name = scenario.structure.names[position]
                raise InputError(f"the history of '{name}' is not a finite number at t = 0", scenario.places["history"])
        if scenario.model.jumps:
            for regimes in combinations(scenario.chance, scenario.structure.sizes):
                _check_jumps(scenario, regimes)


def _check_jumps(scenario: Scenario, regimes: dict[str, int]) -> None:
    for k, jump in enumerate(_jumps(scenario, regimes, _ANY_MARK)):
        with at(*jump.place):
            law = _checked_law(jump)
            marks = _marks_to_try(law, jump.arguments)
            if jump.rate:
                for mark in marks:
                    _check_sizes(scenario, _jumps(scenario, regimes, mark)[k] if law else jump, mark)


def _marks_to_try(law: str | None, arguments: list[float]) -> list[float]:
    if law == DISCRETE:
        return list(outcomes(arguments)[0])
    return [quantile(law, arguments, odds) for odds in _TRIED] if law else [_ANY_MARK]


def _jumps(scenario: Scenario, regimes: dict[str, int], mark: float) -> list[Jump]:
    return scenario.jumps(scenario.at_start(scenario.initial, AtStart(scenario.chance, regimes, mark)))


def _check_generator(scenario: Scenario, key: str) -> None:
    item = scenario.table[key]
    regimes = range(1, item.shape[0] + 1)
    for row in regimes:
        rates = scenario.values([(key, (row, k)) for k in regimes if k != row])
        if min(rates) < 0:
            raise InputError(f"row {row} of the generator '{item.spelling}' has a negative rate", item.place)
        total = sum(rates) + scenario.number(item.rule((row, row))[0].node)
        if abs(total) > _ROW_ROUNDING * sum(rates):
            raise InputError(
                f"row {row} of the generator '{item.spelling}' adds up to {total:g}, and must add up to 0; "
                "it holds the rates of leaving a regime, and not probabilities",
                item.place,
            )


def _checked_law(jump: Jump) -> str | None:
    law = jump.section.law
    if not 0 <= jump.rate < np.inf:
        raise InputError(f"the rate of the jumps '{jump.name}' is {jump.rate:g}, and must be 0 or more")
    if law == DISCRETE:
        chances = np.array(outcomes(jump.arguments)[1])
        if not (np.isfinite(jump.arguments).all() and chances.min() >= 0 and abs(chances.sum() - 1) <= _ROW_ROUNDING):
            given = ", ".join(f"{chance:g}" for chance in chances)
            raise InputError(f"the probabilities of the marks are {given}; they must be 0 or more, and add up to 1")
    elif law and not (np.isfinite(jump.arguments).all() and is_valid(law, jump.arguments)):
        given = " and ".join(f"{word} {value:g}" for word, value in zip(LAWS[law], jump.arguments, strict=True))
        raise InputError(f"there is no {law} law with {given}")
    return law


def _check_sizes(scenario: Scenario, jump: Jump, mark: float) -> None:
    signed = scenario.structure.select(scenario.model.signed)
    for position, size in jump.sizes.items():
        before = scenario.initial[position]
        if not np.isfinite(size) or (before + size < -ROUNDING * before and position not in signed):
            marked = f" with {jump.section.mark} = {mark:.3g}" if jump.section.mark else ""
            raise InputError(
                f"a jump of '{jump.name}'{marked} would take '{scenario.structure.names[position]}' from {before:g} "
                f"to {before + size:.4g} in scenario '{scenario.name}'; a jump must not make a state negative"
            )
