"""The checks of jumps, regimes and delays."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from epirepro.errors import InputError, Place, at
from epirepro.expressions.chance import LAWS, is_valid, quantile
from epirepro.expressions.names import canonical
from epirepro.expressions.parser import parse
from epirepro.expressions.syntax import Call, Delayed, Name, Node, children, to_text, walk
from epirepro.paper.extras import AtStart, Jump, combinations, jump_sections
from epirepro.paper.scenario import Scenario

#: A row of a generator may miss zero by this share of its diagonal, as when thirds are typed to four digits.
_ROW_ROUNDING = 1e-3
#: The log-odds of the marks at which jumps are tried: the median, and one in a million either way.
_TRIED = (0.0, -13.8, 13.8)
_PAST = "a delay"


def extra_expressions(scenario: Scenario) -> Iterator[tuple[Node, Place]]:
    for name, jumps in scenario.model.jumps.items():
        for text in (jumps.rate, *jumps.arguments):
            yield parse(text), (*scenario.places["jumps"], name)
    for name, chain in scenario.model.regimes.items():
        yield parse(chain.generator), (*scenario.places["regimes"], name)


def check_placement(scenario: Scenario) -> None:
    """Check that marks, regimes and delays stand only where they have a meaning."""
    model, places, table = scenario.model, scenario.places, scenario.table
    if not (model.jumps or model.regimes or model.history or scenario.has_delays):
        return
    marks, chains = set(scenario.chance.marks), set(scenario.chance.chains)
    states = {key for key, item in table.items() if item.kind == "state"}
    opened: set[str] = set()

    @cache
    def inside(key: str) -> frozenset[str]:
        if key not in table or table[key].kind != "let" or key in opened:
            return frozenset([key])
        opened.add(key)
        return frozenset().union(*(holds(rule.node) - set(rule.pattern) for rule in table[key].rules))

    def holds(node: Node) -> frozenset[str]:
        """The names that an expression depends on, through its definitions too."""
        found = frozenset([_PAST] * isinstance(node, Delayed)).union(*map(holds, children(node)))
        if isinstance(node, Call) and node.function in ("mean", "sum", "stationary"):
            return found - {canonical(to_text(part)) for part in node.arguments[: max(1, len(node.arguments) - 1)]}
        return found | inside(canonical(node.text)) if isinstance(node, Name) else found

    def forbid(node: Node, names: set[str], message: str, place: Place) -> None:
        for key in sorted(holds(node) & names):
            name = key if key == _PAST else f"'{table[key].spelling if key in table else key}'"
            raise InputError(message.format(name), place)

    nodes = [(rule.node, rule.place) for item in table.values() if item.kind == "let" for rule in item.rules]
    unused = jump_sections(model)
    for equation, place in scenario.equations:
        if holds(equation.state) & chains:
            raise InputError("a state cannot have a regime as its index; only parameters switch", place)
        for term in equation.terms:
            own, key = None, canonical(term.differential.text[1:])
            if term.differential.is_jump:
                own = model.jumps[jump_sections(model)[key]].mark
                unused.pop(key, None)
            message = f"the mark {{}} has no value in the coefficient of {term.differential.text}"
            forbid(term.coefficient, marks - {canonical(own or "")}, message, place)
            nodes.append((term.coefficient, place))
    for key, name in unused.items():
        if places["jumps"][0] == places["equations"][0]:  # a variant may leave the model's jumps out
            raise InputError(f"no equation holds d{key}, so these jumps would do nothing", (*places["jumps"], name))
    for node, place in extra_expressions(scenario):
        message = "the rate and the law of jumps may depend on parameters and the regime only, and not on {}"
        forbid(node, {*states, *marks, "t", _PAST}, message, place)
    for name, text in model.history.items():
        forbid(parse(text), {*marks, *chains, _PAST}, "a history cannot depend on {}", (*places["history"], name))
    for name, text in model.new_infections.items():
        forbid(parse(text), marks, "new infections cannot depend on the mark {}", (*places["new_infections"], name))
    for node, place in nodes:
        for part in (part for part in walk(node) if isinstance(part, Delayed)):
            if not holds(part.name) & {*states, "t"}:
                product = f"{to_text(part.name)}*({to_text(part.arguments[1])})"
                raise InputError(f"missing '*' in {product}: a constant cannot be delayed", place)
            message = "only constant delays are supported, and this one depends on {}"
            forbid(part.delay, {*states, *marks, *chains, "t", _PAST}, message, place)
            forbid(part.name, marks | chains, "the past of {} is not kept; delay the states one by one", place)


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
        for regimes in combinations(scenario.chance, scenario.structure.sizes) if scenario.model.jumps else []:
            for k, jump in enumerate(_jumps(scenario, regimes, 0.5)):
                with at(*jump.place):
                    law = _checked_law(jump)
                    for mark in [quantile(law, jump.arguments, odds) for odds in _TRIED] if law else [0.5]:
                        _check_sizes(scenario, _jumps(scenario, regimes, mark)[k] if law else jump, mark)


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
    if law and not (np.isfinite(jump.arguments).all() and is_valid(law, jump.arguments)):
        given = " and ".join(f"{word} {value:g}" for word, value in zip(LAWS[law], jump.arguments, strict=True))
        raise InputError(f"there is no {law} law with {given}")
    return law


def _check_sizes(scenario: Scenario, jump: Jump, mark: float) -> None:
    signed = scenario.structure.select(scenario.model.signed)
    for position, size in jump.sizes.items() if jump.rate else []:
        before = scenario.initial[position]
        if not np.isfinite(size) or (before + size < -1e-12 * before and position not in signed):
            marked = f" with {jump.section.mark} = {mark:.3g}" if jump.section.mark else ""
            raise InputError(
                f"a jump of '{jump.name}'{marked} would take '{scenario.structure.names[position]}' from {before:g} "
                f"to {before + size:.4g} in scenario '{scenario.name}'; a jump must not make a state negative"
            )
