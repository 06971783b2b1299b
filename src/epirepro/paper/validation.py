"""The checks that need the whole paper: names, indices, values and cross-references."""

from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

import numpy as np

from epirepro import limits
from epirepro.errors import InputError, Place, at, suggestion
from epirepro.expressions.definitions import RESERVED
from epirepro.expressions.names import canonical
from epirepro.expressions.parser import parse
from epirepro.expressions.scope import unknown_name
from epirepro.expressions.syntax import Call, Name, Node, walk
from epirepro.files import safe_name
from epirepro.paper.extras_validation import check_extras, check_placement, extra_expressions
from epirepro.paper.paper import Paper
from epirepro.paper.references import check_references
from epirepro.paper.scenario import Scenario
from epirepro.paper.size import check_total, operations

#: Each state is examined by one evaluation of all the equations, which a large model would have to wait for.
_MOST_STATES_EXAMINED = 24


def validate(paper: Paper) -> list[tuple[Place, str]]:
    """Raise an InputError at the first fault, and return the warnings."""
    if not paper.document.scenarios:
        raise InputError("missing scenario; add one, as in 'scenarios: {baseline: {t_end: 100}}'", ("scenarios",))
    check_distinct((name, ("scenarios", name)) for name in paper.document.scenarios)
    check_distinct((name, ("figures", name)) for name in paper.document.figures)
    check_distinct((name, ("series", name)) for name in paper.document.series)
    check_distinct((claim.id, ("claims", k, "id")) for k, claim in enumerate(paper.document.claims))
    check_total(paper.written_size(name) for name in paper.document.scenarios)
    scenarios = [paper.scenario(name) for name in paper.document.scenarios]
    used: set[str] = set()
    for scenario in scenarios:
        used |= _check_names(scenario)
    check_total(map(operations, scenarios))
    for scenario in scenarios:
        _check_overrides(paper, scenario, used)
        check_scenario(scenario)
    used |= check_references(paper)
    declared = {key: item for scenario in scenarios for key, item in scenario.table.items()}
    warnings = [
        (item.place, f"the parameter '{item.spelling}' is never used")
        for key, item in declared.items()
        if item.kind == "parameter" and key not in used
    ]
    return list(dict.fromkeys([*warnings, *(warning for own in scenarios for warning in _unsigned_noise(own))]))


def _unsigned_noise(scenario: Scenario) -> Iterator[tuple[Place, str]]:
    """A warning for each state that is not signed, and that nothing keeps from zero while its noise goes on there."""
    structure, signed = scenario.structure, scenario.structure.select(scenario.model.signed)
    if len(structure.states) > _MOST_STATES_EXAMINED:
        return
    for position, state in enumerate(structure.states):
        emptied = np.where(
            np.arange(len(structure.states)) == position, 0, np.where(scenario.initial, scenario.initial, 1)
        )
        with np.errstate(all="ignore"):
            drift, diffusion = structure.coefficients(scenario.at_start(emptied))
        is_shaken = any(abs(noise) > 0 for noise in diffusion[position].values())
        if position not in signed and is_shaken and drift[position] <= 0:
            advice = "if it may be negative, list it under model.signed"
            yield state.place, f"the noise takes '{state.name}' below zero, where it is set to 0; {advice}"


def check_changed(scenario: Scenario) -> None:
    """Check a scenario whose values were changed after its file was read."""
    _check_names(scenario)
    check_scenario(scenario)


def check_distinct(names: Iterable[tuple[str, Place]]) -> None:
    """Names that become files must differ by more than letter case."""
    seen = set()
    for name, place in names:
        if safe_name(name).casefold() in seen:
            raise InputError(f"duplicate name '{name}'", place)
        seen.add(name.casefold())


def check_scenario(scenario: Scenario) -> None:
    """Check that a scenario's values are complete, finite and in range."""
    _check_shapes(scenario)
    _check_name_lists(scenario)
    scalars = [(key, ()) for key, item in scenario.table.items() if item.kind == "parameter" and () in item.elements]
    scenario.values([*scalars, *scenario.parameters])
    _check_coefficients(scenario)
    check_extras(scenario)
    _check_per_state_keys(scenario)
    _check_switches(scenario)
    _check_times(scenario)


def _check_shapes(scenario: Scenario) -> None:
    """Each state needs an initial value, and each list the length of an index."""
    structure = scenario.structure
    for state in structure.states:
        try:
            scenario.table[state.element[0]].rule(state.element[1])
        except InputError:
            raise InputError(f"missing initial value for '{state.name}'; add it under initial", ("initial",)) from None
    for item in scenario.table.values():
        if any(length not in structure.sizes.values() for length in item.shape):
            sizes = ", ".join(f"{index} has {size}" for index, size in structure.sizes.items()) or "there is no index"
            raise InputError(
                f"'{item.spelling}' has {' by '.join(map(str, item.shape))} values, but {sizes}", item.place
            )


def _check_name_lists(scenario: Scenario) -> None:
    model, structure = scenario.model, scenario.structure
    for key in ("infected", "signed"):
        with at(*scenario.places[key]):
            structure.select(getattr(model, key))
    if set(structure.select(model.infected)) & set(structure.select(model.signed)):
        raise InputError("an infected state cannot be signed", scenario.places["signed"])
    with at(*scenario.places["intensities"]):
        for name in model.intensities:
            scenario.element(name)


def _check_per_state_keys(scenario: Scenario) -> None:
    model, structure = scenario.model, scenario.structure
    for key, is_for_infected in (("new_infections", True), ("disease_free", False)):
        for name in getattr(model, key):
            with at(*scenario.places[key], name):
                if is_for_infected != (structure.select([name])[0] in structure.select(model.infected)):
                    raise InputError(f"{key} is for {'the' if is_for_infected else 'all but the'} infected states")
    with np.errstate(all="ignore"):
        stated = scenario.per_state("disease_free", scenario.scope())
    for position, value in stated.items():
        if not np.isfinite(value) or (value < 0 and position not in structure.select(model.signed)):
            name = structure.names[position]
            raise InputError(f"the disease-free value of '{name}' is {value:g}", scenario.places["disease_free"])


def _check_switches(scenario: Scenario) -> None:
    """Days out of order would add and subtract the values instead of choosing among them."""
    for _, node, place in _expressions(scenario):
        for call in (part for part in walk(node) if isinstance(part, Call) and part.function == "switch"):
            try:
                days = [float(scenario.evaluate(day)) for day in call.arguments[2::2]]
            except InputError:
                continue  # a day that depends on a group or a state
            if days != sorted(days):
                listed = ", ".join(f"{day:g}" for day in days[:12])
                raise InputError(f"the days of switch() must not fall, and are {listed} in '{scenario.name}'", place)


def _check_coefficients(scenario: Scenario) -> None:
    structure = scenario.structure
    with np.errstate(all="ignore"):
        drift, diffusion = structure.coefficients(scenario.at_start(scenario.initial))
    for state, rate, noises in zip(structure.states, drift, diffusion, strict=True):
        if not np.isfinite([rate, *noises.values()]).all():
            raise InputError(
                f"the equation of '{state.name}' is not a finite number at the start of scenario '{scenario.name}'; "
                "look for a division by zero, a huge power or the root of a negative number",
                state.place,
            )


def _check_times(scenario: Scenario) -> None:
    settings, place = scenario.settings, ("scenarios", scenario.name)
    if settings.calibrate and settings.calibrate.length("days") <= 0:
        raise InputError("the window must end after it starts", (*place, "calibrate", "to"))
    if settings.t_end is None:
        raise InputError(f"missing key 't_end' in scenario '{scenario.name}'", place)
    if settings.dt and not 1 <= settings.t_end / settings.dt <= limits.STEPS:
        raise InputError(f"t_end / dt must be from 1 to the limit of {limits.STEPS:,} steps", (*place, "dt"))
    if settings.burn_in is not None and not 0 <= settings.burn_in < settings.t_end:
        raise InputError("burn_in must be at least 0 and less than t_end", (*place, "burn_in"))


def _check_overrides(paper: Paper, scenario: Scenario, used: set[str]) -> None:
    """A scenario's parameter that nothing uses or declares is a typing slip, which would silently change nothing."""
    declared = {canonical(key.partition("[")[0]): key for key in paper.document.parameters}
    for key in paper.document.scenarios[scenario.name].parameters:
        if scenario.element(key)[0] not in used | set(declared):
            hint = suggestion(key, declared.values())
            raise InputError(f"unknown parameter '{key}'{hint}", ("scenarios", scenario.name, "parameters", key))


def _check_names(scenario: Scenario) -> set[str]:
    """Check that every name in a definition or equation is declared, and return those names."""
    indices = {canonical(index) for index in scenario.model.indices}
    for index in scenario.model.indices:
        if canonical(index) in RESERVED or not index.isidentifier():
            raise InputError(f"'{index}' cannot name an index; use a letter such as k", scenario.places["indices"])
    indices |= {*scenario.chance.chains, *scenario.chance.marks}
    if taken := (indices | set(RESERVED)) & set(scenario.table):
        key = min(taken)
        item = scenario.table[key]
        raise InputError(f"'{item.spelling}' is {'an index' if key in indices else 'reserved'}; rename it", item.place)
    kinds = {key: item.kind for key, item in scenario.table.items()}
    uses: dict[str, set[str]] = {}
    for owner, node, place in _expressions(scenario):
        for name in (part for part in walk(node) if isinstance(part, Name)):
            key = canonical(name.text)
            if key not in scenario.table and key not in {*indices, "t", "pi"} and not key.startswith("model."):
                raise InputError(unknown_name(name.text, scenario.table), place)
            if kinds.get(owner) != "quantity" and (kinds.get(key) == "quantity" or key.startswith("model.")):
                raise InputError(f"'{name.text}' is for claims; the model can use parameters and model.let only", place)
            uses.setdefault(owner, set()).add(key)
    _check_cycles(scenario, uses)
    _check_constants(scenario, uses)
    check_placement(scenario)
    return set().union(*uses.values())


def _check_constants(scenario: Scenario, uses: dict[str, set[str]]) -> None:
    """A parameter is worked out once, so `N: S + I + R` there would silently keep its initial value."""
    kinds = {key: item.kind for key, item in scenario.table.items()}
    moving = {key: scenario.table[key].spelling for key, kind in kinds.items() if kind == "state"} | {"t": "t"}
    users: dict[str, list[str]] = {}
    for owner, keys in uses.items():
        for key in sorted(keys):
            users.setdefault(key, []).append(owner)
    waiting = list(moving)
    while waiting:
        key = waiting.pop()
        for owner in users.get(key, []):
            if kinds.get(owner) == "let" and owner not in moving:
                moving[owner] = moving[key]
                waiting.append(owner)
    for owner, node, place in _expressions(scenario):
        if kinds.get(owner) == "parameter":
            for name in (part for part in walk(node) if isinstance(part, Name) and canonical(part.text) in moving):
                raise InputError(
                    f"the parameter '{scenario.table[owner].spelling}' depends on '{moving[canonical(name.text)]}', "
                    "which changes; define it under model.let, or give it a constant value",
                    place,
                )


def _check_cycles(scenario: Scenario, uses: dict[str, set[str]]) -> None:
    """Evaluation finds any cycle that it meets; this finds those in definitions that nothing evaluates."""
    plain = {key for key, item in scenario.table.items() if item.kind != "state" and list(item.elements) == [()]}
    try:
        TopologicalSorter({key: sorted(uses.get(key, set()) & plain) for key in sorted(plain)}).prepare()
    except CycleError as error:
        cycle = [scenario.table[key] for key in reversed(error.args[1])]
        names = " -> ".join(item.spelling for item in cycle)
        raise InputError(f"circular definition: {names}", cycle[0].place) from None


def _expressions(scenario: Scenario) -> Iterator[tuple[str, Node, Place]]:
    for equation, place in scenario.equations:
        for term in equation.terms:
            yield "", term.coefficient, place
    for key, item in scenario.table.items():
        for rule in item.rules:
            yield key, rule.node, rule.place
    for section in ("indices", "new_infections", "disease_free", "history"):
        for name, text in getattr(scenario.model, section).items():
            yield "", parse(text), (*scenario.places[section], name)
    yield from (("", node, place) for node, place in extra_expressions(scenario))
