"""Check what claims, figures and calibrations refer to, so that no job fails later on a slip in the file."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from epirepro import limits
from epirepro.errors import InputError, Place, at, suggestion
from epirepro.expressions.names import Element, canonical, element_name
from epirepro.expressions.parser import parse, parse_comparison
from epirepro.expressions.queries import QUERIES, query_of
from epirepro.expressions.scope import Indices, Scope
from epirepro.expressions.syntax import Call, Name, Node, to_text
from epirepro.paper.entries import entries_of
from epirepro.paper.extras import Present
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema import figures
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.behaviour import PersistenceClaim, StationaryClaim
from epirepro.paper.schema.claims.formulas import BracketClaim, FormulaClaim
from epirepro.paper.schema.claims.numbers import EntriesClaim, NumberClaim
from epirepro.paper.schema.claims.observed import FitClaim, StableClaim
from epirepro.paper.schema.claims.theorem import TheoremClaim
from epirepro.paper.schema.roles import Role, roles_of

#: After `model.`: numbers derived from the equations, and points whose states are numbers.
DERIVED_NUMBERS = ("R0", "exponent")
EQUILIBRIA = ("disease_free", "endemic", "boundary")
_OF_THE_ODE = ("initial", "peak", "peak_time", "final")
DERIVED_POINTS = (*EQUILIBRIA, "quasi_endemic", *_OF_THE_ODE)
#: These take an equilibrium and a rank, as in `model.eigenvalue.endemic[1]`.
_SPECTRA = ("eigenvalue", "frequency")
THRESHOLD_FIGURE = "threshold_map"


def check_references(paper: Paper) -> set[str]:
    """Raise an InputError at the first bad reference, and return the names that were used."""
    checker = Checker(paper)
    document = paper.document
    for name, section in document.scenarios.items():
        if section.calibrate:
            with at("scenarios", name, "calibrate"):
                scenario = paper.scenario(name)
                for observation in section.calibrate.observe:
                    checker.series(observation.series)
                    checker.evaluate(scenario, [parse(observation.expression)], along_paths=True)
                checker.settable(scenario, section.calibrate.free)
    for name in document.domains:
        with at("domains", name):
            checker.domain(name)
    for position, item in enumerate(document.assumed):
        for name in item.ranges:
            with at("assumed", position, "ranges", name):
                checker.declaring(name)
    for position, claim in enumerate(document.claims):
        with at("claims", position):
            checker.claim(claim, position)
    for name, figure in document.figures.items():
        if name.casefold() == THRESHOLD_FIGURE:
            raise InputError(f"'{name}' is the name of the threshold map; choose another", ("figures", name))
        for position, panel in enumerate(figure.panels):
            with at("figures", name, "panels", position):
                checker.panel(panel, ("figures", name, "panels", position))
    if document.threshold_map:
        with at("threshold_map"):
            checker.threshold_map(document.threshold_map)
    return checker.used


def names_in(paper: Paper, claim: Claim) -> set[str]:
    """The names that a claim's expressions use, directly or through definitions."""
    checker = Checker(paper)
    checker.claim(claim, 0)
    return checker.used


def named(node: Node, scope: Scope, indices: Indices) -> Element:
    """The state or parameter that stands as an argument of a call."""
    if not isinstance(node, Name):
        raise InputError(f"'{to_text(node)}' must be the name of one state or parameter here")
    return scope.element(node.text, node.indices, indices)


def state_in(scenario: Scenario, expression: str) -> int | None:
    """The position of the state that the expression is, if it is one."""
    node = parse(expression)
    return scenario.structure.positions.get(named(node, scenario.scope(), {})) if isinstance(node, Name) else None


def _texts(value: object) -> list[str]:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [text for part in value for text in _texts(part)]
    return [value] if isinstance(value, str) else []


def _sides(conditions: Iterable[str]) -> list[Node]:
    return [side for condition in conditions for side in parse_comparison(condition).sides]


def is_derived(name: str) -> bool:
    """Whether a name that starts with `model.` is one such as model.R0 or model.endemic.I."""
    _, what, *rest = name.split(".")
    return what in ((*DERIVED_POINTS, *_SPECTRA) if rest else DERIVED_NUMBERS)


def _moment_of(scenario: Scenario) -> Present | None:
    return Present() if scenario.chance.chains else None


def _is_a_regime(scenario: Scenario, indices: tuple[int, ...]) -> bool:
    """Whether the model has one chain, and these indices are the number of one of its regimes."""
    sizes = [scenario.structure.sizes[chain] for chain in scenario.chance.chains]
    return len(sizes) == len(indices) == 1 and 1 <= indices[0] <= sizes[0]


def _check_brackets(claim: BracketClaim, scenario: Scenario) -> None:
    structure = scenario.structure
    with np.errstate(all="ignore"):
        _, diffusion = structure.coefficients(scenario.scope(dict.fromkeys(structure.names, 1.0), 0.0))
    depth = dict.fromkeys(["drift", *(noise for row in diffusion for noise in row)], 0)

    def deepest(fields: Iterable[str]) -> int:
        for field in fields:
            if canonical(field) not in depth:
                raise InputError(f"unknown field '{field}'{suggestion(field, depth)}")
        return max((depth[canonical(field)] for field in fields), default=0)

    for name, pair in claim.fields.items():
        depth[canonical(name)] = 1 + deepest(pair)
    if deepest(claim.span) > limits.BRACKET_DEPTH or len(structure.names) > limits.BRACKET_STATES:
        raise InputError(f"brackets are limited to {limits.BRACKET_DEPTH} levels and {limits.BRACKET_STATES} states")
    if len(claim.span) != len(structure.names):
        raise InputError(f"span needs {len(structure.names)} fields, one for each state")


class Checker:
    def __init__(self, paper: Paper) -> None:
        self._paper = paper
        self._operations = 0
        self._place: Place = ()
        self._in_elasticity = self._in_root = False
        self.used: set[str] = set()

    def claim(self, claim: Claim, position: int) -> None:
        self._place = ("claims", position)
        if isinstance(claim, StableClaim):
            self.series(claim.series)
            return
        with at(*self._place, "scenario"):
            scenario = self._paper.scenario(claim.scenario)
        self.keys(claim, scenario)

    def keys(self, claim: Claim, scenario: Scenario) -> None:
        for key, role in roles_of(claim):
            self.key(scenario, key, role, getattr(claim, key), claim.takes_exponent and key != "rate_at_most")
        if claim.needs_infected:
            self.needs_infected(scenario)
        self._beyond_roles(claim, scenario)

    def _beyond_roles(self, claim: Claim, scenario: Scenario) -> None:
        """Check what the roles of a claim's keys do not cover."""
        match claim:
            case NumberClaim():
                self.key(scenario, "conclusion", Role.CONDITION, claim.condition)
            case EntriesClaim():
                self.key(scenario, "quantity", Role.FORMULA, [entry.quantity for entry in entries_of(claim, scenario)])
            case FormulaClaim() if any(set(parse_comparison(text).operators) != {"="} for text in claim.holds):
                raise InputError("a formula claim takes equations; for < or > use 'check: inequality'")
            case PersistenceClaim() if not claim.of:
                self.needs_infected(scenario)
            case StationaryClaim():
                scenario.structure.select(list(claim.far_start))
            case TheoremClaim():
                self.settable(scenario, claim.ranges)
                self._conclusions(claim, scenario)
            case BracketClaim():
                _check_brackets(claim, scenario)
            case FitClaim():
                self.needs_calibration(scenario)

    def _conclusions(self, claim: TheoremClaim, scenario: Scenario) -> None:
        own_place = self._place
        for position, part in enumerate(claim.parts):
            self._place = (*own_place, "conclusion", *([position] if len(claim.parts) > 1 else []))
            self.keys(part, scenario)
        self._place = own_place

    def key(self, scenario: Scenario, key: str, role: Role, value: object, takes_exponent: bool = False) -> None:
        """Check what stands under one key of the claim or panel at hand."""
        texts = _texts(value)
        if role is Role.SUBJECTS:
            role, texts = Role.OBSERVABLE, scenario.each_group(texts)
        with at(*self._place, key):
            if role is Role.PARAMETER:
                self.settable(scenario, texts)
            elif role is Role.STATE:
                scenario.structure.select(texts)
            else:
                nodes = _sides(texts) if role in (Role.CONDITION, Role.REGION) else [parse(text) for text in texts]
                moment = _moment_of(scenario) if role is Role.OBSERVABLE else None
                self.evaluate(scenario, nodes, role in (Role.OBSERVABLE, Role.REGION), takes_exponent, moment=moment)

    def panel(self, panel: figures.AnyPanel, place: Place) -> None:
        scenario, self._place = self._paper.scenario(panel.scenario), place
        for key, role in roles_of(panel):
            self.key(scenario, key, role, getattr(panel, key))
        self._beyond_a_panels_roles(panel, scenario)

    def _beyond_a_panels_roles(self, panel: figures.AnyPanel, scenario: Scenario) -> None:
        structure = scenario.structure
        if isinstance(panel, figures.PathsPanel | figures.DensityPanel):
            count = len(structure.select(panel.states or structure.names))
            if count > limits.PANELS:
                raise InputError(f"{count} states are more than the limit of {limits.PANELS} a panel; list some")
            if isinstance(panel, figures.DensityPanel):
                self._overlay(scenario, panel.law, panel.claims)
                self._law_claims(scenario, panel)
        elif isinstance(panel, figures.PhasePanel | figures.JointDensityPanel):
            if len(structure.select([panel.x, panel.y])) != 2:
                raise InputError("x and y must be two single states")
            if isinstance(panel, figures.JointDensityPanel):
                self._overlay(scenario, panel.law, [])
        elif isinstance(panel, figures.ElasticityPanel):
            self.elasticity(scenario, parse(panel.quantity), panel.parameters)
        elif isinstance(panel, figures.SweepPanel):
            self.settable(scenario, [*panel.x.parameters, *(panel.y.parameters if panel.y else [])])
        elif isinstance(panel, figures.DiagramPanel) and len(structure.names) > limits.DIAGRAM_STATES:
            raise InputError(f"a diagram is limited to {limits.DIAGRAM_STATES} states")
        elif isinstance(panel, figures.ObservedPanel):
            self.needs_calibration(scenario)

    def _overlay(self, scenario: Scenario, law: str | None, claims: list[str]) -> None:
        if (law or claims) and self._paper.calibrated_by(scenario.name):
            raise InputError("a law is drawn for the file's values, and so not over a scenario that is calibrated")
        if law:
            self.needs_infected(scenario)

    def _law_claims(self, scenario: Scenario, panel: figures.DensityPanel) -> None:
        laws: dict[str, Any] = {claim.id: claim for claim in self._paper.document.claims if claim.check == "law"}
        shown = scenario.structure.select(panel.states or scenario.structure.names)
        for name in panel.claims:
            if name not in laws:
                raise InputError(f"'{name}' is not the id of a claim with 'check: law'{suggestion(name, laws)}")
            if self._paper.scenario_name(laws[name].scenario) != scenario.name:
                raise InputError(f"the claim '{name}' is about another scenario than '{scenario.name}'")
            if state_in(scenario, laws[name].of) not in shown:
                raise InputError(f"the claim '{name}' is about '{laws[name].of}', which is no state of this panel")

    def threshold_map(self, section: figures.ThresholdMap) -> None:
        scenario = self._paper.scenario(section.scenario)
        self.needs_infected(scenario)
        for axis in (section.transmission, section.noise):
            scenario.moved(axis.parameters, axis.range[1])
        theorems: dict[str, Any] = {
            claim.id: claim for claim in self._paper.document.claims if claim.check == "theorem"
        }
        for name in section.theorems or [name for name, claim in theorems.items() if claim.is_mapped]:
            if name not in theorems:
                raise InputError(f"unknown theorem '{name}'{suggestion(name, theorems)}")
            if not theorems[name].threshold_side:
                raise InputError(
                    f"the theorem '{name}' implies neither extinction nor persistence, so it has no region"
                )
            self.evaluate(scenario, _sides(section.conditions.get(name) or theorems[name].conditions))
        for name in section.conditions:
            if name not in theorems:
                raise InputError(f"unknown theorem '{name}'{suggestion(name, theorems)}")
        scenario.structure.select(section.strains)

    def declaring(self, name: str) -> list[Scenario]:
        """The scenarios that have this parameter or state; there must be one."""
        scenarios = [self._paper.scenario(own) for own in self._paper.document.scenarios]
        found = [s for s in scenarios if canonical(name.partition("[")[0]) in s.table] or scenarios
        found[0].element(name)
        return found

    def domain(self, name: str) -> None:
        low, high = self._paper.document.domains[name]
        for scenario in self.declaring(name):
            for value in scenario.values(scenario.elements(name)):
                if not low <= value <= high:
                    raise InputError(
                        f"'{name}' is {value:g} in scenario '{scenario.name}', which is outside its domain"
                    )

    def series(self, name: str) -> None:
        known = self._paper.document.series
        if name not in known:
            raise InputError(f"unknown series '{name}'{suggestion(name, known) or '; declare it under series'}")

    def settable(self, scenario: Scenario, names: Iterable[str]) -> None:
        for name in names:
            element = scenario.element(name)
            if element[1] and element not in (*scenario.parameters, *scenario.structure.positions):
                raise InputError(f"the equations do not use '{name}'")

    def evaluate(
        self,
        scenario: Scenario,
        nodes: list[Node],
        along_paths: bool = False,
        random: bool = False,
        indices: Indices | None = None,
        moment: Present | None = None,
    ) -> None:
        """Evaluate with stand-ins for the states and for what is derived, to find unknown names and indices."""

        def derived(element: Element) -> np.float64:
            self._derived(scenario, element, random)
            return np.float64(1)

        states = dict.fromkeys(scenario.structure.names, 1.0) if along_paths else None
        scope: Scope = scenario.scope(states, 0.0 if along_paths else None, derived, moment)
        with np.errstate(all="ignore"):
            for node in nodes:
                scope.evaluate(node, indices)
        self.used |= {key for key, _ in scope.visited}
        self._operations += scope.operations
        if self._operations > limits.PAPER_OPERATIONS:
            limit = f"the limit of {limits.PAPER_OPERATIONS:,} operations"
            raise InputError(f"written out, the claims and figures together take more than {limit}")

    def _derived(self, scenario: Scenario, element: Element, random: bool) -> None:
        if query := query_of(element):
            self._query(scenario, *query)
            return
        _, what, *state = element[0].split(".")
        if element[0] in QUERIES:
            takes, example = ("an expression", "S") if what == "disease_free_mean" else ("two states", "S, I")
            raise InputError(f"'{element[0]}' takes {takes}, as in {element[0]}({example})")
        if what in _SPECTRA:
            self._spectrum(scenario, element)
        elif what not in (DERIVED_POINTS if state else DERIVED_NUMBERS):
            choices = [*DERIVED_NUMBERS, *(f"{point}.{scenario.structure.names[0]}" for point in DERIVED_POINTS)]
            choices += ["covariance", "log_covariance", "disease_free_mean", *(f"{part}.endemic" for part in _SPECTRA)]
            raise InputError(f"unknown name '{element[0]}'{suggestion(element[0], [f'model.{c}' for c in choices])}")
        elif state:
            self._state(scenario, (canonical(state[0]), element[1]))
        elif element[1] and not (what == "R0" and _is_a_regime(scenario, element[1])):
            raise InputError(f"'{element[0]}' is one number for the whole model, so it takes no index")
        if what == "exponent" and not random:
            raise InputError(
                "model.exponent is an estimate with an interval, so it may stand only in an inequality, "
                "an effect, a theorem's conditions and root()"
            )
        if what not in _OF_THE_ODE:
            self.needs_infected(scenario)

    def _state(self, scenario: Scenario, element: Element) -> None:
        if element not in scenario.structure.positions:
            name = element_name(*element)
            raise InputError(f"there is no state '{name}'{suggestion(name, scenario.structure.names)}")

    def _spectrum(self, scenario: Scenario, element: Element) -> None:
        (_, what, *where), size = element[0].split("."), len(scenario.structure.names)
        if not where or where[0] not in EQUILIBRIA or len(element[1]) != 1:
            raise InputError(f"write model.{what}.endemic[1], with one of {', '.join(EQUILIBRIA)} and a rank")
        if element[1][0] < 1 or (element[1][0] > size and not scenario.has_delays):
            raise InputError(f"there are {size} eigenvalues, so there is no '{element_name(*element)}'")

    def _query(self, scenario: Scenario, call: Call, indices: Indices) -> None:
        if call.function == "model.disease_free_mean":
            self.evaluate(scenario, [call.arguments[0]], True, indices=indices, moment=_moment_of(scenario))
            self.needs_infected(scenario)
            return
        if call.function == "root":
            self._root(scenario, call, indices)
            return
        if call.function == "elasticity":
            parameter = element_name(*named(call.arguments[1], scenario.scope(), indices))
            self.elasticity(scenario, call.arguments[0], [parameter], indices)
            return
        for state in call.arguments:
            self._state(scenario, named(state, scenario.scope(), indices))
        self.needs_infected(scenario)

    def _root(self, scenario: Scenario, call: Call, indices: Indices) -> None:
        name = element_name(*named(call.arguments[1], scenario.scope(), indices))
        self.settable(scenario, [name])
        if scenario.element(name)[0] in scenario.size_parameters:
            raise InputError(f"'{name}' counts groups, so no root can be sought in it")
        if self._in_root:
            raise InputError("a root of an expression that holds a root is not computed")
        self._in_root = True
        try:
            self.evaluate(scenario, [call.arguments[0]], random=self._place[:1] == ("claims",), indices=indices)
        finally:
            self._in_root = False

    def elasticity(self, scenario: Scenario, quantity: Node, names: list[str], indices: Indices | None = None) -> None:
        if self._in_elasticity:
            raise InputError("the elasticity of an elasticity is not computed")
        self.settable(scenario, names)
        for name in names:
            if scenario.element(name)[0] in scenario.size_parameters:
                raise InputError(f"'{name}' counts groups, so there is no elasticity with respect to it")
        self._in_elasticity = True
        try:
            self.evaluate(scenario, [quantity], indices=indices)
        finally:
            self._in_elasticity = False

    def needs_infected(self, scenario: Scenario) -> None:
        if not scenario.model.infected:
            raise InputError("this needs the infected states; list them under model.infected")

    def needs_calibration(self, scenario: Scenario) -> None:
        if scenario.settings.calibrate is None:
            raise InputError(f"scenario '{scenario.name}' has no 'calibrate' section, so there is no data to compare")
