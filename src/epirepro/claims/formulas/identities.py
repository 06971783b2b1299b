"""Whether two formulas are the same function of the parameters: by algebra, or over their whole domain."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import sympy

from epirepro.analysis.closed_forms import ClosedForms, exact
from epirepro.analysis.derived import Derived
from epirepro.analysis.reproduction import other_conventions
from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.formulas.domain import Domain
from epirepro.errors import InputError, UndefinedError
from epirepro.expressions.names import Element
from epirepro.expressions.numbers import compare
from epirepro.expressions.scope import Scope
from epirepro.expressions.syntax import Node, to_text
from epirepro.model.algebra import Expr, Symbols
from epirepro.numerics.tolerances import IDENTICAL, TINY
from epirepro.paper.scenario import Scenario
from epirepro.simulation.streams import generator
from epirepro.text.lists import abridged

Pair = tuple[Node, Node]
#: Sets of parameters: for formulas alone, with R0 or the disease-free state, and with a search for equilibria.
_POINTS = (400, 100, 30)
#: Algebra is not tried on a longer formula.
MOST_OPERATIONS = 300
ALL_SUSCEPTIBLE = "with the whole population susceptible"
#: This many points are drawn for each that is wanted, since many are not admissible.
_DRAWS_A_POINT = 6
#: The points take turns to reach this many decades: a third lie near the paper's values, and a sixth far from them.
_REACHES = [0.15, 0.15, 0.5, 1, 1, 2]


def stated(node: Node, value: float) -> str:
    text = to_text(node)
    return text if text.lstrip("-").replace(".", "").isdigit() else f"{text} = {value:.6g}"


class Convention(Derived):
    """The derived values, with R0 under another convention."""

    def __init__(self, scenario: Scenario, name: str) -> None:
        super().__init__(scenario)
        self._name = name

    def __call__(self, element: Element) -> np.float64:
        """The derived value, with model.R0 in this object's convention."""
        if element[0] != "model.R0":
            return np.float64(super().__call__(element))
        if self._name not in (found := other_readings_of_r0(self)):
            raise UndefinedError("R0 has no such reading here")
        return np.float64(found[self._name])


def other_readings_of_r0(derived: Derived) -> dict[str, float]:
    """R0 as other authors would compute it, by name.

    They may count generations otherwise or, in a closed population, take everyone to be susceptible.
    """
    equilibria, found = derived.equilibria, {}
    with suppress(UndefinedError):  # where there is no R0, there is no other reading of it
        found = other_conventions(equilibria)
        scenario, free = equilibria.scenario, equilibria.disease_free.state
        if not equilibria.disease_free_is_unique and not scenario.model.disease_free:
            healthy = [k for k in equilibria.uninfected if k in equilibria.region.unsigned]
            main = max(healthy, key=lambda k: free[k])
            names = scenario.structure.names
            start = {names[k]: 0.0 for k in equilibria.region.unsigned} | {
                names[main]: scenario.initial[equilibria.region.unsigned].sum()
            }
            found[ALL_SUSCEPTIBLE] = float(Derived(scenario.with_values(start))(("model.R0", ())))
    return found


def mismatch(pairs: Sequence[Pair], scenario: Scenario, derived: Derived) -> str | None:
    """The first pair of sides that differ in this scenario, in words; None if all agree."""
    scope = derived.scope()
    for left, right in pairs:
        a, b = scenario.number(left, scope), scenario.number(right, scope)
        if not compare(a, "=", b, conventions.SAME_FORMULA) and not _is_rounding(a, b, (left, right), scenario, scope):
            return f"{stated(left, a)} and {stated(right, b)}"
    return None


def _is_rounding(a: float, b: float, pair: Pair, scenario: Scenario, scope: Scope) -> bool:
    """Whether a side that should be zero is a difference of far larger terms."""
    terms = [abs(float(scenario.evaluate(term, scope))) for side in pair for _, term in getattr(side, "terms", ())]
    if any(key.startswith("model.elasticity.") for key, _ in scope.visited) and abs(a - b) <= conventions.SAME_FORMULA:
        return True  # a difference quotient, whose error does not shrink with it
    return abs(a - b) <= IDENTICAL * max(terms, default=0)


def symbolic_scope(case: Case) -> Scope:
    """A scope that gives a formula in the symbols of the free parameters, with closed forms for derived values."""
    scenario, symbols = case.scenario, dict(zip(case.scenario.parameters, case.system.p, strict=True))
    free = set(scenario.free_parameters())

    def lookup(element: Element, compute: Callable[[], Expr]) -> Expr:
        if element in scenario.fixed or (element[0], ()) in scenario.fixed:
            return Symbols().number(scenario.values([element])[0])
        if element[0].startswith("model."):
            return in_free_parameters(case, _closed_form(case, element), scope)
        return symbols[element] if element in free else compute()

    scope = Scope(scenario.table, scenario.structure.sizes, Symbols(), lookup)
    return scope


def in_free_parameters(case: Case, formula: Expr, scope: Scope) -> Expr:
    """A formula of the model, with each parameter that others define written out."""
    pairs = zip(case.scenario.parameters, case.system.p, strict=True)
    return formula.xreplace({symbol: scope.value(element) for element, symbol in pairs})


def is_proved(case: Case, pairs: Sequence[Pair]) -> bool:
    """Whether each difference cancels to zero as a ratio of polynomials."""
    scope = symbolic_scope(case)
    try:
        gaps = [exact(scope.evaluate(left) - scope.evaluate(right)) for left, right in pairs]
    except InputError:
        return False
    return all(
        sympy.count_ops(gap) <= MOST_OPERATIONS and sympy.expand(sympy.numer(sympy.together(gap))) == 0 for gap in gaps
    )


def _closed_form(case: Case, element: Element) -> Expr:
    """The formula of model.R0 or of a disease-free state, if there is one that gives the computed number."""
    forms, (_, what, *state) = ClosedForms(case.derived.equilibria), element[0].split(".")
    found = None
    if what == "R0":
        found = forms.reproduction_number()
    elif what == "disease_free":
        found = forms.disease_free.get(case.system.x[case.scenario.structure.positions[state[0], element[1]]])
    if (
        found is None
        or found.free_symbols & set(case.system.x)
        or not forms.agrees(found, float(case.derived(element)))
    ):
        raise UndefinedError("there is no closed form")
    return found


@dataclass(frozen=True)
class Trials:
    count: int
    #: The first that differs, in words.
    failure: str | None
    remark: str


def over_the_domain(
    case: Case, pairs: Sequence[Pair], held: Sequence[str], label: str, derive: Callable[[Scenario], Derived] = Derived
) -> Trials:
    """Compare at random admissible parameters: near the paper's first, then up to a hundred times larger or smaller."""
    domain, scope, count, undefined = Domain(case), case.derived.scope(), 0, 0
    for side in (side for pair in pairs for side in pair):
        case.scenario.evaluate(side, scope)  # so that the scope has seen every name
    derived = {key.split(".")[1] for key, _ in scope.visited if key.startswith("model.")}
    wanted = _points_wanted(case, derived)
    used = [e for e in scope.visited if e[0] in case.scenario.table and e not in case.scenario.parameters]
    for values in _draws(case, domain, used, held, _DRAWS_A_POINT * wanted, label):
        point = domain.scenario(values)
        try:
            found = derive(point)
            if _is_another_regime(case, found, derived):
                continue
            failure = mismatch(pairs, point, found)
        except InputError:  # a side is not defined there, or an initial value would be negative
            undefined += 1
            continue
        if failure:
            return Trials(count, f"with {_listed(case.scenario, values)}, {failure}", domain.remark("comparison"))
        count += 1
        if count == wanted:
            break
    skipped = f" At {undefined} more, a side or the start is not defined." if undefined else ""
    return Trials(count, None, skipped + domain.remark("comparison"))


def _points_wanted(case: Case, derived: set[str]) -> int:
    """How many sets of parameters to compare at. They are fewer if the formula's `derived` values are costly."""
    wanted = _POINTS[2] if derived & {"endemic", "boundary"} else _POINTS[1] if derived else _POINTS[0]
    if case.evidence.thorough:
        wanted *= 5
    # A point costs the square of the size, so a large model gets fewer.
    return max(10, min(wanted, 20_000 // len(case.system.x) ** 2))


def _listed(scenario: Scenario, values: dict[Element, float]) -> str:
    """List a dozen of the values, starting with those that differ most from the paper's."""

    def distance(element: Element) -> float:
        return float(abs(np.log(abs(values[element]) / (abs(scenario.values([element])[0]) + TINY) + TINY)))

    return abridged(
        [f"{scenario.spelling(e)} = {values[e]:.4g}" for e in sorted(values, key=distance, reverse=True)], 12
    )


def _is_another_regime(case: Case, found: Derived, derived: set[str]) -> bool:
    """Whether an equilibrium that the formula names is another one at these values, so that the formula says nothing.

    `derived` holds the kinds that it names. The boundary equilibria may differ, the endemic ones be more, or a host be
    lost.
    """
    here, there = case.derived.equilibria, found.equilibria
    if "boundary" in derived and [e.support for e in here.boundary] != [e.support for e in there.boundary]:
        return True
    every_strain = tuple(here.infected)
    if "endemic" in derived and len(there.with_support(every_strain)) > len(here.with_support(every_strain)):
        return True
    if not derived - {"initial"}:
        return False
    is_lost = (here.disease_free.state != 0) & (there.disease_free.state == 0)
    return bool(is_lost[here.region.unsigned].any())


def _draws(
    case: Case, domain: Domain, used: list[Element], held: Sequence[str], count: int, label: str
) -> Iterator[dict[Element, float]]:
    """Up to `count` random sets of admissible values around the paper's own, at which to compare two formulas.

    The parameters in `held`, and those that give sizes, keep their values.
    """
    scenario, random = case.scenario, generator(0, "formula", label)
    fixed = {scenario.element(name)[0] for name in held}
    typed = [e for e in used if scenario.table[e[0]].kind == "parameter" and scenario.is_typed(e)]
    elements = [e for e in [*domain.free, *typed] if e[0] not in fixed and e[0] not in scenario.size_parameters]
    columns = {
        element: _around(value, domain.limits(element), case.p, random, count)
        for element, value in zip(elements, scenario.values(elements), strict=True)
    }
    admitted = domain.admits(domain.scenario(columns).value_matrix(scenario.parameters, count))
    for k in np.flatnonzero(admitted):
        yield {element: float(column[k]) for element, column in columns.items()}


def _around(
    value: float, limits: tuple[float, float], others: np.ndarray, random: np.random.Generator, count: int
) -> np.ndarray:
    """Draw values within `_REACHES` of this one, inside its limits. A zero takes the sizes of the small `others`."""
    low, high = limits
    centre: np.ndarray | float = value
    if not value:
        sizes = [*np.abs(others[(others != 0) & (np.abs(others) <= 1)]), 0.1]
        centre = random.choice(sizes, count) * (-1 if high <= 0 else 1)
    drawn = centre * 10 ** (np.resize(_REACHES, count) * random.uniform(-1, 1, count))
    # A draw outside the limits is replaced by a uniform one inside them, of at most ten times the size.
    largest = 10 * np.abs(centre).max()
    anywhere = random.uniform(max(low, -largest), min(high, largest), count)
    return np.where((drawn > low) & (drawn < high), drawn, anywhere)
