"""From libSBML's formulas to expression trees. A condition becomes a product of `step`s, which is 1 or 0."""

import functools
import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import libsbml

from epirepro import limits
from epirepro.errors import InputError
from epirepro.exchange.document import UnsupportedError
from epirepro.exchange.trees import (
    ONE,
    TIME,
    ZERO,
    add,
    bounded,
    call,
    complement,
    divide,
    multiply,
    names_in,
    negative,
    number,
    power,
    rewritten,
    subtract,
    value_of,
)
from epirepro.expressions.syntax import Call, Name, Node, Number, Power, Product, Sum, walk

TWO = number(2)


def _at_least(left: Node, right: Node) -> Node:
    return call("step", subtract(left, right))


def _equal(left: Node, right: Node) -> Node:
    return multiply(_at_least(left, right), _at_least(right, left))


def _is_indicator(node: Node) -> bool:
    match node:
        case Call("step") | Number(0.0 | 1.0):
            return True
        case Sum((("+", Number(1.0)), ("-", inner))):
            return _is_indicator(inner)
        case Product(factors):
            return all(sign == "*" and _is_indicator(factor) for sign, factor in factors)
    return False


def truth(node: Node) -> Node:
    """The node as a condition, in which any number but 0 is true."""
    return node if _is_indicator(node) else complement(_equal(node, ZERO))


def _either(*conditions: Node) -> Node:
    return complement(multiply(*(complement(truth(condition)) for condition in conditions)))


def _only_one(left: Node, right: Node) -> Node:
    return bounded(multiply(_either(left, right), complement(multiply(truth(left), truth(right)))))


def _chain(relation: Callable[[Node, Node], Node]) -> Callable[..., Node]:
    return lambda *sides: multiply(*itertools.starmap(relation, itertools.pairwise(sides)))


def _quotient(above: Node, below: Node) -> Node:
    """Rounded towards zero."""
    ratio = divide(above, below)
    return multiply(subtract(multiply(TWO, call("step", ratio)), ONE), call("floor", call("abs", ratio)))


def _root(*arguments: Node) -> Node:
    *degree, radicand = arguments
    return call("sqrt", radicand) if degree in ([], [TWO]) else power(radicand, divide(ONE, *degree))


def _sinh(x: Node) -> Node:
    return divide(subtract(call("exp", x), call("exp", negative(x))), TWO)


def _cosh(x: Node) -> Node:
    return divide(add(call("exp", x), call("exp", negative(x))), TWO)


_OPERATIONS: dict[str, Callable[..., Node]] = {
    "NAME_TIME": lambda: TIME,
    "NAME_AVOGADRO": lambda: number(6.02214179e23),  # the value that SBML Level 3 fixes
    "CONSTANT_E": lambda: call("exp", ONE),
    "CONSTANT_PI": lambda: number(math.pi),
    "CONSTANT_TRUE": lambda: ONE,
    "CONSTANT_FALSE": lambda: ZERO,
    "PLUS": add,
    "MINUS": lambda left, right=None: negative(left) if right is None else subtract(left, right),
    "TIMES": multiply,
    "DIVIDE": divide,
    "POWER": power,
    "FUNCTION_POWER": power,
    "FUNCTION_ROOT": _root,
    "FUNCTION_LN": lambda x: call("log", x),
    "FUNCTION_LOG": lambda base, x: divide(call("log", x), call("log", base)),
    "FUNCTION_EXP": lambda x: call("exp", x),
    "FUNCTION_ABS": lambda x: call("abs", x),
    "FUNCTION_FLOOR": lambda x: call("floor", x),
    "FUNCTION_CEILING": lambda x: negative(call("floor", negative(x))),
    "FUNCTION_MIN": lambda first, *rest: call("min", first, *rest) if rest else first,
    "FUNCTION_MAX": lambda first, *rest: call("max", first, *rest) if rest else first,
    "FUNCTION_QUOTIENT": _quotient,
    "FUNCTION_REM": lambda above, below: subtract(above, multiply(below, _quotient(above, below))),
    "FUNCTION_SIN": lambda x: call("sin", x),
    "FUNCTION_COS": lambda x: call("cos", x),
    "FUNCTION_TAN": lambda x: divide(call("sin", x), call("cos", x)),
    "FUNCTION_COT": lambda x: divide(call("cos", x), call("sin", x)),
    "FUNCTION_SEC": lambda x: divide(ONE, call("cos", x)),
    "FUNCTION_CSC": lambda x: divide(ONE, call("sin", x)),
    "FUNCTION_SINH": _sinh,
    "FUNCTION_COSH": _cosh,
    "FUNCTION_TANH": lambda x: call("tanh", x),
    "FUNCTION_COTH": lambda x: divide(ONE, call("tanh", x)),
    "FUNCTION_SECH": lambda x: divide(ONE, _cosh(x)),
    "FUNCTION_CSCH": lambda x: divide(ONE, _sinh(x)),
    "FUNCTION_ARCSINH": lambda x: call("log", add(x, call("sqrt", add(power(x, TWO), ONE)))),
    "FUNCTION_ARCCOSH": lambda x: call("log", add(x, call("sqrt", subtract(power(x, TWO), ONE)))),
    "FUNCTION_ARCTANH": lambda x: divide(call("log", divide(add(ONE, x), subtract(ONE, x))), TWO),
    "RELATIONAL_GEQ": _chain(_at_least),
    "RELATIONAL_LEQ": _chain(lambda left, right: _at_least(right, left)),
    "RELATIONAL_GT": _chain(lambda left, right: complement(_at_least(right, left))),
    "RELATIONAL_LT": _chain(lambda left, right: complement(_at_least(left, right))),
    "RELATIONAL_EQ": _chain(_equal),
    "RELATIONAL_NEQ": lambda left, right: complement(_equal(left, right)),
    "LOGICAL_NOT": lambda x: complement(truth(x)),
    "LOGICAL_AND": lambda *conditions: multiply(*map(truth, conditions)),
    "LOGICAL_OR": _either,
    "LOGICAL_XOR": lambda *conditions: functools.reduce(_only_one, [ZERO, *conditions]),
    "LOGICAL_IMPLIES": lambda premise, conclusion: _either(complement(truth(premise)), conclusion),
}
_BY_TYPE = {getattr(libsbml, f"AST_{name}"): operation for name, operation in _OPERATIONS.items()}


class Formulas:
    """Translates the formulas of one model, with its functions written out."""

    def __init__(self, model: Any, meanings: Mapping[str, Node]) -> None:
        self._functions = {function.getId(): function for function in model.getListOfFunctionDefinitions()}
        self._model, self._meanings = model, meanings
        self._open: list[str] = []
        self._operations = 0

    def of(self, element: Any, local: Mapping[str, Node] | None = None) -> Node:
        """The formula of an element, in which the `local` ids hide the model's."""
        self._open.clear()
        try:
            return bounded(self._tree(element.getMath(), local or {}))
        except InputError as error:
            raise UnsupportedError(element, str(error)) from None

    def _tree(self, formula: Any, local: Mapping[str, Node]) -> Node:
        if formula is None:
            raise InputError("has no formula")
        self._spend(1)
        kind, name = formula.getType(), formula.getName()
        if formula.isNumber():
            return _number(formula)
        if kind == libsbml.AST_NAME:
            if name not in local and name not in self._meanings:
                raise InputError(f"uses '{name}', which the model does not declare")
            return local[name] if name in local else self._meanings[name]
        parts = _operands(formula)
        if kind == libsbml.AST_FUNCTION_PIECEWISE:
            is_undefined = len(parts) % 2 and parts[-1].isNaN()
            return self._piecewise([self._tree(part, local) for part in (parts[:-1] if is_undefined else parts)])
        if kind == libsbml.AST_FUNCTION:
            return self._called(name, [self._tree(part, local) for part in parts])
        if kind not in _BY_TYPE:
            word = {libsbml.AST_FUNCTION_DELAY: "delay", libsbml.AST_FUNCTION_RATE_OF: "rateOf"}.get(kind, name)
            raise InputError(f"uses {word}(), which is not supported")
        if not formula.hasCorrectNumberArguments():
            raise InputError(f"gives <{name or formula.getOperatorName()}> the wrong number of arguments")
        return _BY_TYPE[kind](*(self._tree(part, local) for part in parts))

    def _called(self, name: str, arguments: Sequence[Node]) -> Node:
        function = self._functions.get(name)
        if function is None or function.getBody() is None:
            raise InputError(f"calls {name}(), which the model does not define")
        # COPASI writes rateOf and random draws so: the body is a stand-in, and an annotation has the meaning.
        if function.getBody().isNaN() or "sbml.org/annotations/distribution" in function.getAnnotationString():
            raise InputError(f"calls {name}(), which is defined by an annotation and not by a formula")
        if name in self._open:
            raise InputError(f"calls {name}(), which calls itself")
        if len(arguments) != function.getNumArguments():
            raise InputError(f"gives {name}() {len(arguments)} argument(s), and not {function.getNumArguments()}")
        self._open.append(name)
        bound = {function.getArgument(k).getName(): argument for k, argument in enumerate(arguments)}
        result = bounded(self._tree(function.getBody(), bound))
        self._open.pop()
        self._spend(sum(1 for _ in walk(result)))
        return result

    def _piecewise(self, parts: list[Node]) -> Node:
        """The sum of each value times the indicator that its condition is the first to hold."""
        values, conditions = parts[::2], [truth(part) for part in parts[1::2]]
        if not values:
            raise InputError("has a <piecewise> with no value")
        if len(values) == len(conditions) == 2 and conditions[1] == complement(conditions[0]):
            conditions.pop()
        if len(values) > len(conditions) and len(set(values)) == 1:
            return values[0]
        terms = []
        rest: Node = ONE
        for value, written in zip(values, [*conditions, ONE], strict=False):
            condition = self._defined_everywhere(written, rest)
            chosen = bounded(multiply(rest, condition))
            terms.append(multiply(self._defined_everywhere(value, chosen), chosen))
            rest = multiply(rest, complement(condition))
        # With no <otherwise>, the value is not defined where no condition holds: there this is 0/0.
        return divide(add(*terms), complement(rest))

    def _defined_everywhere(self, value: Node, chosen: Node) -> Node:
        """The value, changed so that it is a number where the indicator `chosen` is 0.

        A piece such as `I/N if N > 0` is evaluated there too, and 0 times infinity is not 0. So whatever is a divisor,
        or under a root, a logarithm or an exponential, becomes 1 there. That goes for the rules that it uses too.
        """
        sizes = {self._meanings[compartment.getId()] for compartment in self._model.getListOfCompartments()}

        def safe(operand: Node) -> Node:
            inner = rewritten(operand, change)
            if operand in sizes or not names_in(operand):
                return inner
            return bounded(add(multiply(inner, chosen), complement(chosen)))

        def change(node: Node) -> Node | None:
            match node:
                case Product(factors):
                    pairs = ((sign, safe(part) if sign == "/" else rewritten(part, change)) for sign, part in factors)
                    return multiply(Product(tuple(pairs)))
                case Power(base, exponent) if not _is_natural(exponent):
                    return power(safe(base), safe(exponent))
                case Call("log" | "sqrt" | "exp" as function, (argument,)):
                    return call(function, safe(argument))
                case Name():
                    return self._with_rule_changed(node, change)
            return None

        return value if chosen == ONE else rewritten(value, change)

    def _with_rule_changed(self, name: Name, change: Callable[[Node], Node | None]) -> Node | None:
        """The changed formula of the parameter's assignment rule; None if it has none, or nothing in it changes."""
        key = self._assigned.get(name)
        if key is None or key in self._open:  # a circle of rules gets its own message
            return None
        self._open.append(key)
        formula = self._tree(self._model.getAssignmentRule(key).getMath(), {})
        changed = bounded(rewritten(formula, change))
        self._open.pop()
        return None if changed == rewritten(formula, lambda _: None) else changed

    @functools.cached_property
    def _assigned(self) -> dict[Node, str]:
        """The id of each parameter that an assignment rule defines, by its name in the formulas."""
        rules = (rule for rule in self._model.getListOfRules() if rule.isAssignment() and rule.isSetMath())
        keys = (rule.getVariable() for rule in rules)
        return {self._meanings[key]: key for key in keys if self._model.getParameter(key)}

    def _spend(self, operations: int) -> None:
        self._operations += operations
        if self._operations > limits.OPERATIONS:
            raise InputError(f"takes the model, written out, past the limit of {limits.OPERATIONS:,} operations")


def _operands(formula: Any) -> list[Any]:
    """libSBML nests a long sum or product to the left, one level a term."""
    kind, later = formula.getType(), list[Any]()
    while True:
        parts = [formula.getChild(k) for k in range(formula.getNumChildren())]
        if kind not in (libsbml.AST_PLUS, libsbml.AST_TIMES) or not parts or parts[0].getType() != kind:
            return parts + later
        formula, later = parts[0], parts[1:] + later


def _number(formula: Any) -> Node:
    if not math.isfinite(formula.getValue()):
        raise InputError(f"holds {formula.getValue()}, which is not a finite number")
    if formula.getType() == libsbml.AST_RATIONAL:
        return divide(number(formula.getNumerator()), number(formula.getDenominator()))
    if formula.getType() == libsbml.AST_REAL_E and "e" not in repr(formula.getMantissa()):
        return number(float(f"{formula.getMantissa()!r}e{formula.getExponent()}"))  # libSBML's product is rounded twice
    return number(formula.getValue())


def _is_natural(node: Node) -> bool:
    value = value_of(node)
    return value is not None and value >= 0 and value.is_integer()
