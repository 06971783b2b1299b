"""From an SBML model to equations: one for each species that reactions change, and for each rate rule.

A species' name holds its amount. In SBML's formulas its id may mean a concentration, and is then divided by the size
of its compartment.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from epirepro import limits
from epirepro.exchange.document import UnsupportedError, label
from epirepro.exchange.draft import Draft, Reaction
from epirepro.exchange.events import Events
from epirepro.exchange.mathml import Formulas
from epirepro.exchange.trees import ONE, ZERO, add, divide, multiply, names_in, negative, number, rewritten, substituted
from epirepro.exchange.values import Values
from epirepro.expressions.syntax import Name, Node, Product, Sum

#: COPASI's ids for the initial value of something else.
_ALIAS = re.compile(r"(ModelValue|Metabolite|Compartment)_\d+(_\d+)?")


def translate(model: Any) -> Draft:
    return _Translation(model).finished()


class _Translation:
    def __init__(self, model: Any) -> None:
        self._model, self._draft = model, Draft()
        self._values = Values(self._draft)
        self._reactions = list(model.getListOfReactions())
        self._species = {species.getId(): species for species in model.getListOfSpecies()}
        self._declared = self._declarations()
        rules = [rule for rule in model.getListOfRules() if rule.isSetMath()]
        self._rules = self._by_target(rules)
        self._assignments = self._by_target([part for part in model.getListOfInitialAssignments() if part.isSetMath()])
        self._set_by_events = self._event_targets()
        self._draft.ids = self._ids = self._draft.names.take_all(list(self._declared))
        self._meanings: dict[str, Node] = {key: Name(name) for key, name in self._ids.items()}
        #: By name, what a species' amount is divided by in formulas.
        self._sizes: dict[str, Node] = {}
        self._formulas = Formulas(model, self._meanings)

    def finished(self) -> Draft:
        draft, values = self._draft, self._values
        self._measure_species()
        for key, element in self._declared.items():
            if key in self._ids and element.getElementName() != "reaction":
                self._define(key, element)
        self._add_reactions()
        self._add_equations()
        values.sort({self._ids[key] for key in self._set_by_events})
        Events(values, self._formulas, self._sizes).express(list(self._model.getListOfEvents()))
        values.link_initial_values()
        self._leave_out_faults()
        values.remove_unused()
        self._inline_aliases()
        for constraint in self._model.getListOfConstraints():
            draft.warnings.append((constraint.getLine(), f"{label(constraint)} is left out: it changes no equation"))
        draft.lines = {name: element.getLine() for name, element in values.elements.items()}
        return draft

    def _declarations(self) -> dict[str, Any]:
        """Every element whose id has a value. Species come first, and so keep their ids where two clash."""
        references = [part for reaction in self._reactions for _, part in _participants(reaction) if part.isSetId()]
        model = self._model
        elements = [*model.getListOfSpecies(), *model.getListOfParameters(), *model.getListOfCompartments()]
        elements += [*self._reactions, *(references if self._model.getLevel() > 2 else [])]
        counts = Counter(element.getId() for element in elements)
        for element in reversed(elements):
            if counts[element.getId()] > 1:
                raise UnsupportedError(element, "has the id of another element")
        return {element.getId(): element for element in elements}

    def _by_target(self, elements: list[Any]) -> dict[str, Any]:
        found = {}
        for element in elements:
            key = element.getSymbol() if element.getElementName() == "initialAssignment" else element.getVariable()
            if key not in self._declared or self._declared[key].getElementName() == "reaction":
                raise UnsupportedError(element, f"sets '{key}', which is no species, parameter or compartment")
            if key in found:
                raise UnsupportedError(element, f"sets '{key}' a second time")
            found[key] = element
        return found

    def _event_targets(self) -> set[str]:
        targets = set()
        for event in self._model.getListOfEvents():
            for key, part in self._by_target([a for a in event.getListOfEventAssignments() if a.isSetMath()]).items():
                if key in self._rules and self._rules[key].isAssignment():
                    raise UnsupportedError(part, f"sets '{key}', which an assignment rule defines")
                targets.add(key)
        return targets

    def _is_set(self, key: str) -> bool:
        return key in self._rules or key in self._assignments or key in self._set_by_events

    def _measure_species(self) -> None:
        """A compartment whose size is always 1 is left out of the formulas."""
        for compartment in self._model.getListOfCompartments():
            key, is_sized = compartment.getId(), compartment.isSetSize() or self._model.getLevel() == 1
            if not self._is_set(key) and (not is_sized or compartment.getSize() == 1):
                self._meanings[key] = ONE
                del self._ids[key]
                inside = (species for species in self._species.values() if species.getCompartment() == key)
                if not is_sized and any(map(self._is_concentration, inside)):
                    note = f"{label(compartment)} has no size, which is taken to be 1"
                    self._draft.warnings.append((compartment.getLine(), note))
        for key, species in self._species.items():
            if self._is_concentration(species):
                self._sizes[self._ids[key]] = self._meanings[species.getCompartment()]
                self._meanings[key] = divide(self._meanings[key], self._sizes[self._ids[key]])

    def _is_concentration(self, species: Any) -> bool:
        compartment = self._model.getCompartment(species.getCompartment())
        if compartment is None:
            raise UnsupportedError(species, f"is in '{species.getCompartment()}', which is no compartment")
        return not species.getHasOnlySubstanceUnits() and compartment.getSpatialDimensionsAsDouble() != 0

    def _as_amount(self, name: str, value: Node) -> Node:
        return multiply(value, self._sizes.get(name, ONE))

    def _define(self, key: str, element: Any) -> None:
        name, values, rule = self._ids[key], self._values, self._rules.get(key)
        self._describe(name, element)
        with values.defining(name):
            if rule is not None and rule.isAssignment():
                values.elements[name] = rule
                values.rules[name] = self._as_amount(name, self._formulas.of(rule))
            elif key in self._assignments:
                values.elements[name] = self._assignments[key]
                values.starts[name] = self._as_amount(name, self._formulas.of(self._assignments[key]))
            else:
                values.starts[name] = self._stated_value(element)

    def _describe(self, name: str, element: Any) -> None:
        self._values.elements[name] = element
        words = [] if name == element.getId() else [f"{element.getId()} in the SBML file"]
        if re.sub(r"[\W_]", "", element.getName()).lower() not in ("", element.getId().replace("_", "").lower()):
            words.insert(0, element.getName()[:200])
        self._draft.comments[name] = "; ".join(words)

    def _stated_value(self, element: Any) -> Node:
        kind = element.getElementName()
        size: Node = ONE
        if kind not in ("species", "specie"):
            attribute = {"compartment": "Size", "speciesReference": "Stoichiometry"}.get(kind, "Value")
        elif element.isSetInitialAmount():
            attribute = "InitialAmount"
        else:
            size, attribute = self._meanings[element.getCompartment()], "InitialConcentration"
        if not getattr(element, f"isSet{attribute}")():
            raise UnsupportedError(element, "has no value")
        if not math.isfinite(value := getattr(element, f"get{attribute}")()):
            raise UnsupportedError(element, f"is {value}, which is not a finite number")
        return multiply(number(value), size)

    def _add_reactions(self) -> None:
        laws = [reaction.getKineticLaw() for reaction in self._reactions]
        uses = Counter(parameter.getId() for law in laws for parameter in _local_parameters(law))
        for reaction, law in zip(self._reactions, laws, strict=True):
            name, local = self._ids[reaction.getId()], {}
            for parameter in _local_parameters(law):
                key = parameter.getId()
                is_unique = uses[key] == 1 and self._draft.names.is_free(key)
                local[key] = Name(self._draft.names.take(key if is_unique else f"{key}_{name}"))
                self._describe(local[key].text, parameter)
                with self._values.defining(local[key].text):
                    self._values.starts[local[key].text] = self._stated_value(parameter)
            self._describe(name, reaction)
            self._values.rules[name] = rate = self._formulas.of(law, local)
            self._draft.reactions.append(Reaction(name, self._changes(reaction), self._turnover(reaction, rate)))

    def _changes(self, reaction: Any) -> dict[str, Node]:
        counts: dict[str, list[Node]] = {}
        for sign, reference in _participants(reaction):
            species = self._species.get(reference.getSpecies())
            if species is None:
                raise UnsupportedError(reference, f"names '{reference.getSpecies()}', which is no species")
            if species.getBoundaryCondition():
                continue
            if species.getConstant() or species.getId() in self._rules:
                cause = "is constant" if species.getConstant() else "has a rule"
                raise UnsupportedError(species, f"{cause} and takes part in a reaction, but is no boundary species")
            count = self._stoichiometry(reference)
            counts.setdefault(species.getId(), []).append(count if sign > 0 else negative(count))
        changes = {}
        for key, parts in counts.items():
            factor = self._species[key].getConversionFactor() or self._model.getConversionFactor()
            if factor and factor not in self._meanings:
                raise UnsupportedError(self._species[key], f"has the unknown conversion factor '{factor}'")
            net = add(*parts) if any(map(names_in, parts)) else number(self._values.number(add(*parts)))
            changes[self._ids[key]] = multiply(self._meanings.get(factor, ONE), net)
        return changes

    def _stoichiometry(self, reference: Any) -> Node:
        if reference.isSetStoichiometryMath():
            return self._formulas.of(reference.getStoichiometryMath())
        if self._model.getLevel() > 2 and reference.isSetId():
            return self._meanings[reference.getId()]
        if not math.isfinite(reference.getStoichiometry()):
            raise UnsupportedError(reference, "has no stoichiometry")
        return divide(number(reference.getStoichiometry()), number(reference.getDenominator()))

    def _turnover(self, reaction: Any, rate: Node) -> Node | None:
        """The turnover c*(forward + backward) of a reversible rate c*(forward - backward), or None."""
        sides = [{self._ids[part.getSpecies()] for s, part in _participants(reaction) if s == sign} for sign in (-1, 1)]
        for part in [factor for sign, factor in rate.factors if sign == "*"] if isinstance(rate, Product) else [rate]:
            if reaction.getReversible() and isinstance(part, Sum) and [sign for sign, _ in part.terms] == ["+", "-"]:
                terms = [term for _, term in part.terms]
                if all(side & set(names_in(term)) for side, term in zip(sides, terms, strict=True)):
                    return rewritten(rate, dict[Node, Node]({part: add(*terms)}).get)
        return None

    def _add_equations(self) -> None:
        draft = self._draft
        flows: dict[str, list[Node]] = {}
        for reaction in draft.reactions:
            for name, change in reaction.changes.items():
                flows.setdefault(name, []).append(multiply(change, Name(reaction.name)))
        for key, name in self._ids.items():
            if name in flows:
                draft.drift[name] = add(*flows[name])
            elif key in self._rules and self._rules[key].isRate():
                draft.drift[name] = self._rate_of_amount(key)
        if len(draft.drift) > limits.STATES:
            raise UnsupportedError(self._model, f"has more than the limit of {limits.STATES} states")
        if not draft.drift:
            name = draft.names.take("elapsed")
            draft.drift[name], self._values.starts[name], self._values.elements[name] = ONE, ZERO, self._model
            draft.warnings.append(
                (0, f"no reaction or rate rule changes anything, so the one state is '{name}', the time")
            )

    def _rate_of_amount(self, key: str) -> Node:
        """The amount V*c changes at the rate V*dc/dt + c*dV/dt."""
        name = self._ids[key]
        rate = self._as_amount(name, self._formulas.of(self._rules[key]))
        growth = self._rules.get(self._species[key].getCompartment()) if name in self._sizes else None
        if growth is None:
            return rate
        if growth.isAssignment():
            raise UnsupportedError(self._rules[key], "changes a concentration in a compartment with an assignment rule")
        return add(rate, multiply(self._meanings[key], self._formulas.of(growth)))

    def _leave_out_faults(self) -> None:
        """What cannot be expressed is refused if a state depends on it, and otherwise left out with a warning."""
        draft, values = self._draft, self._values
        for name, node in draft.parameters.items():
            with values.defining(name):
                if not math.isfinite(values.number(node)):
                    raise UnsupportedError(values.elements[name], "is not a finite number")
        users: dict[str, list[str]] = {}
        for section in (draft.drift, draft.initial, draft.let, draft.parameters):
            for name, node in section.items():
                for used in names_in(node):
                    users.setdefault(used, []).append(name)
        waiting = list(values.faults)
        while waiting:
            name = waiting.pop(0)
            if name in draft.drift:
                raise values.faults[name]
            for user in users.get(name, []):
                if user not in values.faults:
                    values.faults[user] = values.faults[name]
                    waiting.append(user)
        lost: dict[UnsupportedError, list[str]] = {}
        for name, fault in values.faults.items():
            lost.setdefault(fault, []).append(name)
            draft.let.pop(name, None)
            draft.parameters.pop(name, None)
        for fault, names in lost.items():
            draft.warnings.append((fault.line, f"left out, as no state depends on it: {', '.join(names)}. {fault}"))
        draft.ids = {key: name for key, name in draft.ids.items() if name not in values.faults}

    def _inline_aliases(self) -> None:
        draft = self._draft
        aliases = {n: v for n, v in draft.parameters.items() if _ALIAS.fullmatch(n) and isinstance(v, Name)}

        def original(name: str) -> Node | None:
            return (original(aliases[name].text) or aliases[name]) if name in aliases else None

        for section in (draft.drift, draft.initial, draft.let, draft.parameters):
            section.update({name: substituted(node, original) for name, node in section.items()})
        for reaction in draft.reactions:
            reaction.changes = {name: substituted(node, original) for name, node in reaction.changes.items()}
            reaction.turnover = reaction.turnover and substituted(reaction.turnover, original)
        draft.parameters = {name: node for name, node in draft.parameters.items() if name not in aliases}


def _participants(reaction: Any) -> Iterator[tuple[int, Any]]:
    yield from ((-1, reference) for reference in reaction.getListOfReactants())
    yield from ((1, reference) for reference in reaction.getListOfProducts())


def _local_parameters(law: Any) -> list[Any]:
    return list(law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters())
