"""Rewrite expressions for names whose values are multiplied by powers of ten.

The shift of a name or an expression is the exponent of that power. `Scaling.converted(node, shift)` gives an expression
in the new values that equals 10^shift times the old value of the node. Wherever the parts of an expression do not
shift alike, it writes the missing power of ten out. So it is exact whatever the shifts of the names are, and good
shifts only keep the expression as it was typed.
"""

from collections.abc import Callable
from decimal import Decimal

from sympy import Expr, Rational, S

from epirepro.expressions.parser import parse
from epirepro.expressions.syntax import Call, Delayed, Name, Node, Number, Power, Product, Sum, to_text, walk
from rewrites import trees

ROOTS = {"sqrt": 2, "cbrt": 3}
#: The functions whose value scales with their last argument; any others are indices or marks.
LINEAR = ("abs", "sum", "mean", "spectral_radius")
#: The functions whose value stays the same when their arguments are scaled.
SCALE_FREE = ("step", "elasticity", "left_eigenvector", "right_eigenvector", "stationary", "model.log_covariance")


def shifted_digits(text: str, shift: int) -> str:
    """Move the decimal point of a number, and keep its significant digits."""
    return str(Decimal(text).scaleb(shift)).lower().replace("e+", "e")


def shifted_number(text: str, shift: int) -> Number:
    """Move the decimal point of a number. A whole number may be meant exactly, so it is written in full."""
    digits = shifted_digits(text, shift)
    if text.isdigit() and shift > 0:
        digits = str(int(text) * 10**shift)
    return Number(float(digits), digits)


def is_zero(node: Node) -> bool:
    return isinstance(node, Number) and node.value == 0


def is_constant(node: Node) -> bool:
    return not any(isinstance(part, Name) for part in walk(node))


def times_power_of_ten(node: Node, shift: Expr) -> Node:
    """Multiply a node by 10^shift, within one of its own numbers if it has one as a factor."""
    if shift == 0 or is_zero(node):
        return node
    if not shift.is_integer:
        return Product((("*", parse(f"10^({shift})")), ("*", node)))
    if isinstance(node, Number):
        return shifted_number(node.text, int(shift))
    factors = list(node.factors) if isinstance(node, Product) else [("*", node)]
    for position, (sign, factor) in enumerate(factors):
        if isinstance(factor, Number):
            factors[position] = sign, shifted_number(factor.text, int(shift if sign == "*" else -shift))
            return Product(tuple(factors))
    return trees.product([("*" if shift > 0 else "/", shifted_number("1", abs(int(shift)))), *factors])


class Scaling:
    """The conversion of expressions, given the shift of each name and the names that are indices."""

    def __init__(self, shift_of_name: Callable[[str], Expr], indices: set[str]) -> None:
        self.shift_of_name = shift_of_name
        self.indices = indices

    def shift(self, node: Node) -> Expr:
        """Return the shift that a node has by itself. That of a sum is its first term's."""
        match node:
            case Name(text):
                return self.shift_of_name(text)
            case Delayed():
                return self.shift(node.name)
            case Sum(terms):
                return self.shift(terms[0][1])
            case Product(factors):
                return sum(self.shift(factor) * (1 if sign == "*" else -1) for sign, factor in factors)
            case Power(base, Number(_, exponent)):
                return self.shift(base) * Rational(exponent)
            case Call(function, (argument,)) if function in ROOTS:
                return self.shift(argument) / ROOTS[function]
            case Call(function, arguments) if function in LINEAR:
                return self.shift(arguments[-1])
            case Call("min" | "max", arguments):
                return self.common_shift([argument for argument in arguments if not self._is_index(argument)])
            case Call("switch", arguments):
                return self.common_shift(arguments[1::2])
            case Call("model.covariance", states):
                return sum(map(self.shift, states))
        return S.Zero

    def common_shift(self, nodes: list[Node]) -> Expr:
        """Return the shift for nodes that are compared, which is that of the first one that holds a name."""
        return next((self.shift(node) for node in nodes if not is_constant(node)), S.Zero)

    def converted(self, node: Node, shift: Expr) -> Node:
        if isinstance(node, Sum):
            return trees.with_children(node, lambda term: self.converted(term, shift))
        return self.corrected(self.natural(node), shift - self.shift(node))

    def corrected(self, node: Node, missing: Expr) -> Node:
        return times_power_of_ten(node, missing)

    def natural(self, node: Node) -> Node:
        """Convert a node to the shift that it has by itself."""
        match node:
            case Sum():
                return self.converted(node, self.shift(node))
            case Product() | Power(_, Number()):
                return trees.with_children(node, self.natural)
            case Delayed(function, (name, time)):
                return Delayed(function, (name, self.converted(time, self.shift_of_name("t"))))
            case Call("switch", arguments):
                shifts = self.shift(arguments[0]), self.shift(node)
                parts = [self.converted(part, shifts[position % 2]) for position, part in enumerate(arguments)]
                return Call("switch", tuple(parts))
            case Call("min" | "max" as function, arguments):
                is_over_groups = all(map(self._is_index, arguments[:-1]))
                if is_over_groups:
                    return Call(function, (*arguments[:-1], self.converted(arguments[-1], self.shift(node))))
                return trees.with_children(node, lambda part: self.converted(part, self.shift(node)))
            case Call(function) if function in (*ROOTS, *LINEAR, *SCALE_FREE, "model.covariance"):
                return trees.with_children(node, self.natural)
        return trees.with_children(node, lambda part: self.converted(part, S.Zero))

    def _is_index(self, node: Node) -> bool:
        return to_text(node) in self.indices
