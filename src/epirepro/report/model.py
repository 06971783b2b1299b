"""The sections on the model: equations, parameters and scenarios."""

from collections.abc import Iterator, Mapping

from epirepro.expressions.definitions import Definition
from epirepro.expressions.names import canonical
from epirepro.expressions.parser import parse, parse_name
from epirepro.numerics.laws import DISCRETE, LAWS, outcomes
from epirepro.paper.scenario import Scenario
from epirepro.report.content import (
    Block,
    Code,
    Details,
    Formulas,
    Heading,
    Items,
    Link,
    Paragraph,
    Section,
    Strong,
    Table,
    Text,
    joined,
)
from epirepro.report.digits import number, with_error
from epirepro.report.study import Stored, Study
from epirepro.report.verdicts import LEVEL
from epirepro.results import layout

#: A model with many groups has thousands of values. The netCDF file holds them all.
_MOST_VALUES = 24
#: A source of more characters is not repeated from row to row.
_SHORT_SOURCE = 25
_DERIVED = {
    "R0": ("The next-generation number", "model.R0"),
    "lyapunov_exponent": ("The Lyapunov exponent", "model.exponent"),
}


def model_section(study: Study) -> Section:
    forms: dict[str | None, list[Scenario]] = {}
    for scenario in map(study.paper.scenario, study.document.scenarios):
        forms.setdefault(scenario.settings.variant, []).append(scenario)
    blocks: list[Block] = []
    for variant, scenarios in forms.items():
        if variant:
            names = joined([Code(scenario.name) for scenario in scenarios])
            blocks += [Heading(f"Variant: {variant}"), Paragraph(["Used in ", names, "."])]
        blocks += _equations(study, scenarios[0])
    if study.document.quantities:
        blocks += [Heading("Formulas of the paper file"), _definitions(study, study.document.quantities)]
    return Section("model", "Model", [*blocks, *_derived_formulas(study)])


def _derived_formulas(study: Study) -> Iterator[Block]:
    """Closed forms, where the analysis found any; each once, with the scenarios that share it."""
    users: dict[tuple[str, str], list[str]] = {}
    for name, ensemble in study.ensembles.items():
        for key in _DERIVED:
            if text := (ensemble["analysis"].get("formulas") or {}).get(key):
                users.setdefault((key, text), []).append(name)
    if users:
        yield Heading("Derived from the equations, to compare")
    for (key, text), names in users.items():
        where: Text = [" in ", joined([Code(name) for name in names])] if len(names) < len(study.ensembles) else ""
        yield Paragraph([_DERIVED[key][0], where, ":"])
        yield _definitions(study, {_DERIVED[key][1]: text})


def _definitions(study: Study, definitions: Mapping[str, str]) -> Formulas:
    return Formulas([study.typesetter.definition(parse_name(name), parse(text)) for name, text in definitions.items()])


def _equations(study: Study, scenario: Scenario) -> Iterator[Block]:
    model, math = scenario.model, study.typesetter
    compensated = {canonical(parse_name(name).text) for name, jumps in model.jumps.items() if jumps.compensated}
    yield Formulas([math.equation(equation, compensated) for equation, _ in scenario.equations])
    if model.let:
        yield from (Paragraph("where"), _definitions(study, model.let))
    remarks: list[Text] = []
    terms = [term for equation, _ in scenario.equations for term in equation.terms]
    if any(not (term.is_drift or term.differential.is_jump) for term in terms):
        remarks.append("These are Itô equations. Brownian motions with different names are independent.")
    remarks += _extras(study, scenario)
    ranges: list[Text] = [[math.name(k), " from 1 to ", math.expression(parse(n))] for k, n in model.indices.items()]
    if ranges:
        remarks.append(["Indices: ", joined(ranges), "."])
    for label, names in (("Infected states", model.infected), ("May be negative", model.signed)):
        remarks += [[f"{label}: ", joined([math.name(name) for name in names]), "."]] if names else []
    if remarks:
        yield Paragraph(joined(remarks, " "), small=True)


def _extras(study: Study, scenario: Scenario) -> Iterator[Text]:
    """What the jumps, the regimes and the past are."""
    model, math = scenario.model, study.typesetter
    for name, jumps in model.jumps.items():
        text: list[Text] = [math.name(name), " is a Poisson process of rate ", math.expression(parse(jumps.rate))]
        if jumps.compensated:
            text.append("; the tilde says that it is compensated")
        if jumps.mark and jumps.law:
            shown = [math.expression(parse(value)) for value in jumps.law_arguments]
            if jumps.law == DISCRETE:
                pairs = zip(*outcomes(shown), strict=True)
                arguments: list[Text] = [[value, " with probability ", chance] for value, chance in pairs]
            else:
                arguments = [[word, " ", value] for word, value in zip(LAWS[jumps.law], shown, strict=True)]
            text += [
                ". Each jump draws ",
                math.name(jumps.mark),
                f" from the {jumps.law} law (",
                joined(arguments),
                ")",
            ]
        yield [*text, "."]
    for name, chain in model.regimes.items():
        shares = math.expression(parse(f"stationary({name})"))
        yield [math.name(name), " is a Markov chain with the generator ", math.name(chain.generator), "."]
        yield [f"It starts in regime {chain.start}, and ", shares, " is its stationary law."]
    if model.regimes or any(jumps.mark for jumps in model.jumps.values()):
        yield "E is the mean over the law of its subscript."
    if scenario.has_delays:
        given: list[Text] = [
            [math.name(name), " is ", math.expression(parse(text))] for name, text in model.history.items()
        ]
        rest = f"each {'other state' if given else 'state'} has its initial value"
        yield ["Before time 0, ", joined([*given, rest], ", and " if len(given) == 1 else ", "), "."]


def _families(values: Mapping[str, float]) -> dict[str, dict[str, float]]:
    """Values by the name without its indices. A family whose elements are all equal has one value."""
    families: dict[str, dict[str, float]] = {}
    for name, value in values.items():
        families.setdefault(name.partition("[")[0], {})[name] = value
    return {
        canonical(name): {name: next(iter(found.values()))} if len(found) > 1 == len(set(found.values())) else found
        for name, found in families.items()
    }


def assignments(study: Study, values: Mapping[str, float]) -> Text:
    flat = [pair for family in _families(values).values() for pair in family.items()]
    shown: list[Text] = [study.typesetter.assignment(name, number(x)) for name, x in flat[:_MOST_VALUES]]
    if len(flat) > _MOST_VALUES:
        shown.append(f"and {len(flat) - _MOST_VALUES:,} more in the file")
    return joined(shown)


def parameters_section(study: Study) -> Section:
    first, ensemble = next(iter(study.ensembles.items()))
    values, math = _families(ensemble["parameters"]), study.typesetter
    sources = {canonical(parse_name(name).text): text for name, text in study.document.sources.items()}
    tables = [study.paper.scenario(name).table for name in reversed(study.document.scenarios)]
    definitions = {key: item for table in [tables[-1], *tables] for key, item in table.items()}
    rows: list[list[Text]] = []
    source = ""
    for key, definition in definitions.items():
        if definition.kind != "parameter":
            continue
        value = _value(study, values.get(key), tables[-1].get(key))
        source, before = sources.get(key, "not stated"), source
        shown = "As above" if source == before and len(source) > _SHORT_SOURCE else study.prose(source)
        rows.append([math.name(definition.spelling), value, *([shown] if sources else [])])
    lead: list[Text] = ["The values are those of the scenario ", Code(first), "."]
    if len(tables) > 1:
        lead.append(" The other scenarios list what they change.")
    if not sources:
        lead.append(" The paper file states no sources.")
    indexed = any(len(family) > 1 for family in values.values())
    prose = (1, 2) if sources and indexed else (2,) if sources else (1,)
    table = Table(["Parameter", "Value", "Source"][: 3 if sources else 2], rows, prose)
    return Section("parameters", "Parameters", [Paragraph(lead), table] if rows else [])


def _value(study: Study, stored: Mapping[str, float] | None, definition: Definition | None) -> Text:
    """A parameter's value in the first scenario. One that the equations do not use is not stored."""
    if stored:
        return number(next(iter(stored.values()))) if len(stored) == 1 else assignments(study, stored)
    if definition:
        return joined([study.typesetter.expression(rule.node) for rule in definition.rules[:_MOST_VALUES]])
    return "set in other scenarios"


def scenarios_section(study: Study) -> Section:
    rows: list[list[Text]] = []
    details: list[Block] = []
    for name, ensemble in study.ensembles.items():
        analysis, description = ensemble["analysis"], study.document.scenarios[name].description
        exponent = analysis["lyapunov_exponent"]
        rows.append(
            [
                [Code(name), [": ", study.prose(description)] if description else ""],
                "not defined" if analysis["R0"] is None else number(analysis["R0"], 5),
                with_error(exponent["value"], exponent["standard_error"]) if exponent else "not defined",
            ]
        )
        details.append(Details(["Values and equilibria of ", Code(name)], [Items(list(_facts(study, name, ensemble)))]))
    lead = (
        "Both numbers are derived from the equations, not from the paper's formulas. R₀ is the next-generation number "
        "without noise. The Lyapunov exponent is the growth rate of a small infection with noise, which dies out if "
        f"it is negative; ± gives a {LEVEL} interval where it is simulated."
    )
    table = Table(["Scenario", "R₀", "Lyapunov exponent"], rows)
    return Section("scenarios", "Scenarios", [Paragraph(lead), table, *details])


def changed_values(ensemble: Stored, base: Stored) -> dict[str, float]:
    known, own = _families(base["parameters"]), _families(ensemble["parameters"])
    return {key: value for family in own if own[family] != known.get(family) for key, value in own[family].items()}


def _facts(study: Study, name: str, ensemble: Stored) -> Iterator[Text]:
    first, base = next(iter(study.ensembles.items()))
    if changed := changed_values(ensemble, base):
        yield [Strong(f"Changed from {first}:"), " ", assignments(study, changed), "."]
    yield [Strong("Start:"), " ", assignments(study, ensemble["initial"]), "."]
    if study.paper.scenario(name).model.infected:
        yield from _equilibria(study, ensemble["analysis"])
    else:
        yield "The paper file lists no infected states, so there is no R₀, exponent or equilibrium to show."
    file = study.path(layout.ENSEMBLE, name)
    yield [Strong("Ensemble:"), " ", Link(file, file=file)]


def _equilibria(study: Study, analysis: Stored) -> Iterator[Text]:
    points = [
        (label, analysis[key], analysis["stability"][key], analysis["notes"].get(key))
        for label, key in (("Disease-free", "disease_free"), ("Endemic", "endemic"))
    ]
    points += [("Boundary", point["state"], point["stability"], None) for point in analysis["boundary"]]
    for label, state, stability, note in points:
        found: list[Text] = [[assignments(study, state), f" ({stability})"]] if state else []
        yield [
            Strong(f"{label} equilibrium:"),
            " ",
            joined(found + ([study.prose(note)] if note else []), "; ") or "none",
            ".",
        ]
    for label, key in (("R₀", "R0"), ("Exponent", "lyapunov_exponent")):
        if note := analysis["notes"].get(key):
            yield [Strong(f"{label}:"), " ", study.prose(note), "."]
