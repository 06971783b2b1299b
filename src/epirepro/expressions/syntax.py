"""The tree of an expression, and its plain text."""

from collections.abc import Iterator
from dataclasses import dataclass

#: The least and greatest number of arguments of each function.
FUNCTIONS = {
    **dict.fromkeys(["sqrt", "cbrt", "exp", "log", "ln", "sin", "cos", "tanh", "abs", "floor", "step"], (1, 1)),
    **dict.fromkeys(["min", "max", "sum"], (2, 100)),
    "switch": (4, 1000),
    "spectral_radius": (1, 1),
    "left_eigenvector": (2, 2),
    "right_eigenvector": (2, 2),
    "mean": (2, 2),
    "stationary": (1, 2),
    **dict.fromkeys(["model.covariance", "model.log_covariance", "elasticity", "root"], (2, 2)),
    "model.disease_free_mean": (1, 1),
}


@dataclass(frozen=True)
class Number:
    value: float
    text: str


@dataclass(frozen=True)
class Name:
    text: str
    indices: tuple["Node", ...] = ()


@dataclass(frozen=True)
class Differential:
    """`dt`, a Brownian increment such as `dB1` or `dW[k]`, or that of a Poisson process."""

    text: str
    indices: tuple["Node", ...] = ()
    is_jump: bool = False


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


class Delayed(Call):
    """`name(t - delay)`. Its arguments are the name, and all that stands in the brackets."""

    @property
    def name(self) -> "Node":
        return self.arguments[0]

    @property
    def delay(self) -> "Sum":
        time = self.arguments[1]
        assert isinstance(time, Sum)
        return Sum(tuple(("+" if sign == "-" else "-", term) for sign, term in time.terms[1:]))


@dataclass(frozen=True)
class Sum:
    terms: tuple[tuple[str, "Node"], ...]  # each with "+" or "-"


@dataclass(frozen=True)
class Product:
    factors: tuple[tuple[str, "Node"], ...]  # each with "*" or "/"; the first with "*"


@dataclass(frozen=True)
class Power:
    base: "Node"
    exponent: "Node"


Node = Number | Name | Differential | Call | Sum | Product | Power
ONE = Number(1.0, "1")


@dataclass(frozen=True)
class Comparison:
    """A chain such as `a < b <= c`."""

    sides: tuple[Node, ...]
    operators: tuple[str, ...]

    def pairs(self) -> Iterator[tuple[Node, str, Node]]:
        return zip(self.sides, self.operators, self.sides[1:], strict=False)


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Name(_, parts) | Differential(_, parts) | Call(_, parts):
            return parts
        case Sum(pairs) | Product(pairs):
            return tuple(child for _, child in pairs)
        case Power(base, exponent):
            return (base, exponent)
    return ()


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in children(node):
        yield from walk(child)


def to_text(node: Node) -> str:
    """The expression with every product written out, and brackets only where they matter."""
    match node:
        case Number(_, text):
            return text
        case Name(text, indices) | Differential(text, indices):
            return f"{text}[{','.join(map(to_text, indices))}]" if indices else text
        case Delayed(_, (name, time)):
            return f"{to_text(name)}({to_text(time)})"
        case Call(function, arguments):
            return f"{function}({', '.join(map(to_text, arguments))})"
        case Sum(terms):
            text = " ".join(f"{sign} {bracketed(term, Sum)}" for sign, term in terms)
            return text[2:] if terms[0][0] == "+" else "-" + text[2:]
        case Product(factors):
            return "".join(sign + bracketed(factor, Sum, Product) for sign, factor in factors)[1:]
        case Power(base, exponent):
            return f"{bracketed(base, Sum, Product, Power)}^{bracketed(exponent, Sum, Product, Power)}"


def bracketed(node: Node, *kinds: type) -> str:
    return f"({to_text(node)})" if isinstance(node, kinds) else to_text(node)
