"""An expression of a claim as a function of the states and of time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.analysis.derived import Derived
from epirepro.errors import InputError, UndefinedError
from epirepro.expressions.names import Element
from epirepro.expressions.parser import parse
from epirepro.expressions.scope import Scope
from epirepro.expressions.syntax import Node, to_text
from epirepro.model.algebra import TIME, Expr, Symbols
from epirepro.model.field import Field
from epirepro.model.system import model_of
from epirepro.paper.scenario import Scenario


@dataclass(frozen=True)
class Observable:
    text: str
    expression: Expr
    x: tuple[Expr, ...]

    @classmethod
    def of(cls, scenario: Scenario, written: str | Node, derived: Derived) -> "Observable":
        """Whatever holds no state is worked out as a number."""
        x, numbers = model_of(scenario).system.x, derived.scope()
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
        return cls(
            to_text(node),
            Scope(scenario.table, scenario.structure.sizes, Symbols(), lookup, scenario.chance).evaluate(node),
            x,
        )

    @classmethod
    def total(cls, text: str, x: tuple[Expr, ...], states: Any) -> "Observable":
        return cls(text, sympy.Add(*(x[k] for k in states)), x)

    @cached_property
    def states(self) -> list[int]:
        return [k for k, symbol in enumerate(self.x) if self.expression.has(symbol)]

    @property
    def depends_on_time(self) -> bool:
        return bool(self.expression.has(TIME))

    @cached_property
    def _field(self) -> Field:
        return Field([self.expression], self.x, ())

    def __call__(self, x: np.ndarray, t: Any = 0.0) -> np.ndarray:
        """Its values at points whose first axis is the states; NaN or infinite where it is not defined."""
        return np.asarray(self._field(t, x, np.empty(0))[0])

    def finite(self, x: np.ndarray, t: Any = 0.0) -> np.ndarray:
        if not np.isfinite(values := self(x, t)).all():
            raise UndefinedError(f"'{self.text}' is not a finite number where the model goes")
        return values
