"""An expression of a claim as a function of the states and of time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.errors import InputError, UndefinedError
from epirepro.expressions.names import Element
from epirepro.expressions.parser import parse
from epirepro.expressions.scope import Indices, Scope
from epirepro.expressions.syntax import Node, to_text
from epirepro.model.algebra import TIME, Expr, Symbols, is_affine
from epirepro.model.build import Regimes, model_of
from epirepro.model.field import Field
from epirepro.paper.scenario import Scenario
from epirepro.reasons import Reason


@dataclass(frozen=True)
class Observable:
    """A quantity that a claim is about, such as I or I/(S + I), as written (`text`) and in the states' symbols `x`."""

    text: str
    expression: Expr
    x: tuple[Expr, ...]
    #: The symbols of the regimes, each 1 in its own.
    indicators: tuple[Expr, ...] = ()

    @classmethod
    def of(
        cls, scenario: Scenario, written: str | Node, numbers: Scope, indices: Indices | None = None
    ) -> "Observable":
        """Whatever holds no state is worked out as a number, in the scope `numbers`."""
        system = model_of(scenario).system
        x = system.x
        symbols = dict(zip([*scenario.structure.positions, ("t", ())], [*x, TIME], strict=True))

        def lookup(element: Element, compute: Callable[[], Expr]) -> Expr:
            if element in symbols:
                return symbols[element]
            try:
                with np.errstate(all="ignore"):
                    value = float(numbers.value(element))
            except UndefinedError:
                raise
            except InputError:  # it holds a state or time
                return compute()
            if not np.isfinite(value):
                raise UndefinedError(f"'{element[0]}' is not a finite number in scenario '{scenario.name}'")
            return Symbols().number(value)

        node = parse(written) if isinstance(written, str) else written
        regimes = Regimes(scenario) if scenario.chance.chains else None
        value = Scope(scenario.table, scenario.structure.sizes, Symbols(), lookup, scenario.chance, regimes).evaluate(
            node, indices
        )
        if regimes and not system.indicators and value.has(*regimes.indicators):
            raise UndefinedError(
                f"'{to_text(node)}' depends on a chain that no equation feels, which is not simulated",
                reason=Reason.NO_METHOD,
            )
        return cls(to_text(node), value, x, system.indicators)

    @classmethod
    def total(cls, text: str, x: tuple[Expr, ...], states: Any) -> "Observable":
        return cls(text, sympy.Add(*(x[k] for k in states)), x)

    @cached_property
    def states(self) -> list[int]:
        return [k for k, symbol in enumerate(self.x) if self.expression.has(symbol)]

    @property
    def depends_on_time(self) -> bool:
        return bool(self.expression.has(TIME))

    @property
    def depends_on_regime(self) -> bool:
        return bool(self.expression.free_symbols & set(self.indicators))

    def is_total(self, signed: frozenset[int]) -> bool:
        """Whether it is a weighted head count, such as E + 2 I: a sum of states with positive weights.

        None may be among the `signed` states, which can be negative. A total then vanishes just when all of its states
        do, and persists if one does.
        """
        if self.depends_on_time or self.depends_on_regime or signed & set(self.states) or not self.states:
            return False
        values = self(np.hstack([np.zeros((len(self.x), 1)), np.eye(len(self.x))[:, self.states]]))
        return bool(is_affine(self.expression, self.x) and values[0] == 0 and (values[1:] > 0).all())

    @cached_property
    def _field(self) -> Field:
        return Field([self.expression], self.x, self.indicators)

    def __call__(self, x: np.ndarray, t: Any = 0.0, regime: Any = 0) -> np.ndarray:
        """The observable at points whose first axis is the states; NaN or infinite where it is not defined."""
        indicators: Any = [1.0 * np.equal(regime, k) for k in range(len(self.indicators))]
        return np.asarray(self._field(t, x, indicators)[0])

    def in_regime(self, x: np.ndarray, regime: int) -> np.ndarray:
        return self(x, 0.0, regime)

    def finite(self, x: np.ndarray, t: Any = 0.0, regime: Any = 0) -> np.ndarray:
        """The observable's values, or an UndefinedError if one is not a finite number."""
        values = self(x, t, regime)
        if not np.isfinite(values).all():
            raise UndefinedError(f"'{self.text}' is not a finite number where the model goes")
        return values
