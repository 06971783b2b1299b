"""The flows between compartments, read off the drift, for a transfer diagram."""

import itertools
import math
from dataclasses import dataclass
from functools import partial

import sympy

from epirepro.expressions.names import symbol
from epirepro.model.algebra import Expr
from epirepro.model.build import model_of, parameter_vector
from epirepro.model.system import System
from epirepro.model.transfers import transfers
from epirepro.numerics.tolerances import ROUNDING
from epirepro.paper.scenario import Scenario

_MOST_PIECES = 10


@dataclass(frozen=True)
class Flow:
    """A flow from one state to another; None is the world outside."""

    source: int | None
    target: int | None
    tex: str


def flows(scenario: Scenario, labels: dict[str, str]) -> list[Flow]:
    """The flows of the ODE, each with its rate as TeX in the file's own names."""
    model = model_of(scenario)
    x = model.system.x
    values = dict(zip(model.system.p, parameter_vector(scenario).tolist(), strict=True))
    spellings = [*model.system.states, *map(scenario.spelling, scenario.parameters)]
    names = {key: symbol(spelling, labels).tex for key, spelling in zip((*x, *values), spellings, strict=True)}
    drifts = list(model.ode.expressions)
    if model.system.lags or model.system.indicators:
        drifts = _as_written(scenario, model.system, labels, names, values)

    moving = {symbol for drift in drifts for symbol in drift.free_symbols} - set(values)
    holds = {symbol: {symbol} for symbol in (*x, *moving)}
    rates = transfers(dict(zip(x, drifts, strict=True)), holds, values, partial(_leaving, values))

    # An expression that the file names under `let` is shown by that name.
    lets = {value: sympy.Symbol(f"let{k}") for k, value in enumerate(model.named.values()) if not value.is_Atom}
    for element, value in model.named.items():
        if value in lets:
            names[lets[value]] = symbol(scenario.spelling(element), labels).tex
    position = {state: k for k, state in enumerate(x)}
    return [
        Flow(position.get(source), position.get(target), sympy.latex(rate.xreplace(lets), symbol_names=names))
        for (source, target), rate in rates.items()
    ]


def _leaving(values: dict[Expr, float], lost: Expr, passed: Expr) -> Expr:
    """The part of a loss that no other state gains. It need only be right at these values, as it is only shown."""
    pieces, rest = sympy.Add.make_args(sympy.expand(lost)), sympy.expand(lost - passed)
    if rest == 0 or passed == 0 or set(sympy.Add.make_args(rest)) <= set(pieces):
        return rest
    # By value, since p*rate + q*rate accounts for a loss of `rate` only because p + q = 1.
    for count in range(len(pieces) + 1):
        for chosen in itertools.combinations(pieces[:_MOST_PIECES], count):
            total = sympy.Add(*chosen)
            if math.isclose(float(total.xreplace(values)), float(passed.xreplace(values)), rel_tol=ROUNDING):
                return sympy.expand(lost - total)
    return rest


def _as_written(
    scenario: Scenario, system: System, labels: dict[str, str], names: dict[Expr, str], values: dict[Expr, float]
) -> list[Expr]:
    """The drift with its delays, and with one symbol for each switching parameter. Those join `names` and `values`."""
    for lag in system.lags:
        earlier = sympy.latex(-lag.delay, symbol_names=names)
        names[lag.symbol] = f"{names[system.x[lag.state]]}(t {'' if earlier[0] == '-' else '+'}{earlier})"
    for k, indicator in enumerate(system.indicators):
        names[indicator], values[indicator] = f"1_{{{k + 1}}}", float(system.shares[k].xreplace(values))
    symbols, drifts = dict(zip(scenario.parameters, system.p, strict=True)), list(system.drift)
    if len(scenario.model.regimes) != 1:
        return drifts
    # The sum of indicator times value over the regimes becomes one symbol, such as beta[r].
    for key in dict.fromkeys(key for key, _ in symbols):
        cases = [symbols.get((key, (k + 1,))) for k in range(len(system.indicators))]
        if cases and None not in cases:
            own = sympy.Dummy()
            choice = sympy.Add(*(is_now * case for is_now, case in zip(system.indicators, cases, strict=True)))
            names[own] = symbol(f"{scenario.table[key].spelling}[{next(iter(scenario.model.regimes))}]", labels).tex
            values[own] = float(choice.xreplace(values))
            drifts = [rate.subs(choice, own) for rate in drifts]
    return drifts
