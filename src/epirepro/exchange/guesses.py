"""The keys of `model` that SBML does not give, proposed from how the drift behaves."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from epirepro.errors import SimulationError
from epirepro.exchange.draft import Draft
from epirepro.exchange.trees import TIME, ZERO, add, multiply, names_in, number, rewritten, substituted, value_of
from epirepro.expressions.syntax import Name, Node, Product, to_text
from epirepro.paper.loading import paper_from_excerpt
from epirepro.paper.scenario import Scenario

#: The search for infections evaluates the drift at every pair of states.
_MOST_STATES = 100
#: An effect below this share of the rates that it is the difference of is rounding.
_ROUNDING = 1e-11
#: Shares of the largest initial value: a few infected, and as good as none, which keeps a logarithm defined.
_FEW, _TRACE = 1e-3, 1e-40
#: What stands in for a parameter that is 0, so that a route of infection that is switched off still shows.
_SMALL = 1e-2
#: A state counts as negative below this share of its largest size, a hundred times the solver's tolerance.
_NEGATIVE = 1e-7


def propose(draft: Draft, scenario: Scenario) -> None:
    names = scenario.structure.names
    signed = _signed(scenario)
    infected = [names[k] for k in _infected(_with_fixed_denominators(draft, scenario))]
    if infected and not set(infected) & set(signed):
        draft.model["infected"] = infected
        draft.remarks["model", "infected"] = "A guess, from the cycles of transmission. Check it: R0 depends on it."
        if gains := _new_infections(draft, infected):
            draft.model["new_infections"] = gains
            draft.remarks["model", "new_infections"] = "A guess: the reactions that turn the uninfected into infected."
        if stated := _disease_free(draft, scenario, infected):
            draft.model["disease_free"] = stated
            draft.remarks["model", "disease_free"] = "A guess: the file's formula for the start, with no one infected."
    else:
        draft.remarks["model",] = "For R0 and thresholds, add `infected: [...]`. The structure does not show them."
    if signed:
        draft.model["signed"] = signed
        draft.remarks["model", "signed"] = "The ODE takes these below 0."
    if "infected" in draft.model and TIME.text in _reached(draft, list(draft.drift.values())):
        draft.model["freeze_at"] = "0"
        draft.remarks["model", "freeze_at"] = "The rates change with time; R0 and the equilibria use this time's."


def _drift(scenario: Scenario, points: np.ndarray, time: float | np.ndarray = 0.0) -> np.ndarray:
    """The drift at points whose first axis is the states."""
    scope = scenario.scope(dict(zip(scenario.structure.names, points, strict=True)), time)
    with np.errstate(all="ignore"):
        rates = scenario.structure.coefficients(scope)[0]
    return np.array([np.broadcast_to(rate, points.shape[1:]) for rate in rates])


def _start(scenario: Scenario) -> np.ndarray:
    return np.array(scenario.values([state.element for state in scenario.structure.states]))


def _signed(scenario: Scenario) -> list[str]:
    """The states that start or become negative. The ODE is solved only if some state's drift can point below 0."""
    start, t_end, size = _start(scenario), scenario.settings.t_end or 0, len(scenario.structure.states)
    generator = np.random.default_rng(0)
    points = (np.abs(start).max() or 1.0) * 10 ** generator.uniform(-6, 1, (size, size, 16))
    points[range(size), range(size)] = 0
    on_edge = _drift(scenario, points, generator.uniform(0, t_end, 16))[range(size), range(size)]
    path = start[None]
    if (start < 0).any() or not (on_edge >= 0).all():
        from epirepro.model.build import model_of, parameter_vector
        from epirepro.ode.solver import solve_ode  # SymPy and SciPy are slow to import, and rarely needed here

        with suppress(SimulationError):  # a run says so itself
            path = solve_ode(model_of(scenario), parameter_vector(scenario), start, np.linspace(0, t_end, 501))
    floor = _NEGATIVE * np.maximum(np.abs(path).max(axis=0), _FEW * np.abs(start).max())
    is_negative = (start < 0) | (path.min(axis=0) < -floor)
    return [name for name, negative in zip(scenario.structure.names, is_negative, strict=True) if negative]


def _with_fixed_denominators(draft: Draft, scenario: Scenario) -> Scenario:
    """Fix each denominator, so that a state which only adds to N in beta*S*I/N takes no part in infection."""
    start = np.abs(_start(scenario))
    scope = scenario.scope(dict(zip(scenario.structure.names, start + _FEW * (start.max() or 1), strict=True)), 0.0)

    def fixed(sign: str, factor: Node) -> Node:
        is_moving = sign == "/" and set(names_in(factor)) - draft.parameters.keys()
        if is_moving and 0 < abs(value := float(scenario.evaluate(factor, scope))) < np.inf:
            return number(value)
        return rewritten(factor, change)

    def change(node: Node) -> Node | None:
        return (
            Product(tuple((s, fixed(s, factor)) for s, factor in node.factors)) if isinstance(node, Product) else None
        )

    drift, let = ({name: rewritten(node, change) for name, node in part.items()} for part in (draft.drift, draft.let))
    return paper_from_excerpt(scenario.name, replace(draft, drift=drift, let=let).document()).scenario()


def _infected(scenario: Scenario) -> list[int]:
    """The states on a cycle of transmission, if they stay at 0 once they all are.

    j infects if, for some s, the two together make s fall and another state k rise by more than each does alone.
    A cycle leads from k back to j by such infections, and by what one state alone gives rise to.
    """
    size, scale = len(scenario.structure.states), np.abs(_start(scenario)).max() or 1.0
    if size > _MOST_STATES:
        return []
    zeros = [e for e, value in zip(scenario.parameters, scenario.values(scenario.parameters), strict=True) if not value]
    infects, feeds = np.zeros((2, size, size), bool)
    for values in (scenario, scenario.with_values({scenario.spelling(element): _SMALL for element in zeros})):
        unit = np.vstack([np.eye(size), np.zeros(size)]).T  # its last column is no state
        rates = _drift(values, scale * (unit[:, :, None] + _FEW * unit[:, None, :] + _TRACE))  # (k, s, j)
        both, first, second, neither = rates[:, :-1, :-1], rates[:, :-1, -1:], rates[:, -1:, :-1], rates[:, -1:, -1:]
        noise = _ROUNDING * (abs(both) + abs(first) + abs(second) + abs(neither)) + scale * _TRACE**0.5
        with np.errstate(invalid="ignore"):
            joint = both - first - second + neither
            falls = (joint < -noise)[range(size), range(size)] & ~np.eye(size, dtype=bool)
            infects |= ((joint > noise) & falls).any(axis=1)
            feeds |= (second - neither > _ROUNDING * abs(neither) + scale * _TRACE**0.5)[:, 0]
    reaches = infects | feeds | np.eye(size, dtype=bool)  # (to, from)
    for _ in range(size.bit_length()):
        reaches = reaches @ reaches
    together = reaches & reaches.T
    infected = np.flatnonzero(together[(infects & together).any(axis=0)].any(axis=0))
    healthy = scale * np.random.default_rng(0).uniform(0.1, 1, size)
    healthy[infected] = 0
    return infected.tolist() if len(infected) < size and not _drift(scenario, healthy)[infected].any() else []


def _new_infections(draft: Draft, infected: list[str]) -> dict[str, str]:
    """Where hosts shed into a reservoir, the equations alone leave open which gains are new. The reactions say."""
    gains: dict[str, list[Node]] = {}
    is_shed = False
    for reaction in draft.reactions:
        counts = {state: value_of(change) or 0 for state, change in reaction.changes.items()}
        consumed, used = {s for s in counts if counts[s] < 0}, _reached(draft, [Name(reaction.name)]) & set(draft.drift)
        for state in (state for state in infected if counts.get(state, 0) > 0):
            is_shed |= not consumed and bool(used) and used <= set(infected) - {state}
            if consumed and not consumed & set(infected):
                gains.setdefault(state, []).append(multiply(reaction.changes[state], Name(reaction.name)))
    return {state: to_text(add(*rates)) for state, rates in gains.items()} if is_shed else {}


def _disease_free(draft: Draft, scenario: Scenario, infected: list[str]) -> dict[str, str]:
    """In a closed model that starts from S = N - I, R0 is for S = N. Elsewhere the equations settle the state."""
    seeds = {*infected, *(node.text for name in infected if isinstance(node := draft.initial[name], Name))}
    known: dict[str, Node | None] = dict.fromkeys(seeds, ZERO)

    def without_infected(name: str) -> Node | None:
        if name not in known:
            formula = draft.initial.get(name) or draft.parameters[name]
            changed = substituted(formula, without_infected)
            known[name] = changed if name in draft.initial or changed != formula else None
        return known[name]

    names, start = scenario.structure.names, _start(scenario)
    formulas = [without_infected(name) or ZERO for name in names]
    state = np.array([float(scenario.evaluate(formula)) for formula in formulas])
    if not (state >= 0).all() or _drift(scenario, state).any():
        return {}
    return {
        n: to_text(f) for n, f, a, b in zip(names, formulas, state, start, strict=True) if n not in infected and a != b
    }


def _reached(draft: Draft, nodes: list[Node]) -> set[str]:
    """The names that these formulas use, directly or through `let`."""
    waiting, seen = list(nodes), set[str]()
    while waiting:
        found = set(names_in(waiting.pop())) - seen
        seen |= found
        waiting += [draft.let[name] for name in found if name in draft.let]
    return seen
