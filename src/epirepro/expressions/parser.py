"""A whitelisting parser for expressions. It builds a tree and runs nothing."""

import math
import re
from collections.abc import Container
from functools import lru_cache

from epirepro import limits
from epirepro.errors import InputError, suggestion
from epirepro.expressions.names import canonical
from epirepro.expressions.syntax import (
    FUNCTIONS,
    Call,
    Comparison,
    Delayed,
    Differential,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
)
from epirepro.expressions.tokens import Token, tokenise
from epirepro.expressions.unsupported import explained

_DIFFERENTIAL = re.compile(r"dt|d[BWw]\w*")
#: A file may use these as names too, so `mean(t)` is no call.
_ALSO_NAMES = ("mean", "stationary", "elasticity", "root")
_CLOSING = {"(": ")", "[": "]"}
_COMPARISONS = ("<", "<=", ">", ">=", "=")
COLON_HINT = "write 'name: value', with a space after the colon"
COMMA_HINT = "write decimals with a point (0.5) and no thousands separators"


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    with explained(text):
        parser = Parser(text)
        node = parser.sum()
        parser.finish()
    return node


@lru_cache(maxsize=1024)
def parse_comparison(text: str) -> Comparison:
    parser = Parser(text)
    sides, operators = [parser.sum()], []
    while operator := parser.accept(*_COMPARISONS):
        operators.append(operator)
        sides.append(parser.sum())
    parser.finish()
    if not operators:
        raise InputError(f"'{text}' compares nothing; write something like 'R0 > 1'")
    return Comparison(tuple(sides), tuple(operators))


def parse_name(text: str) -> Name:
    """A name with its indices, such as the key `beta[k,j]`."""
    if re.match(r"\w+\s*[:=]", text):
        raise InputError(f"'{text}' is not a name; {COLON_HINT}")
    node = parse(text)
    if not isinstance(node, Name):
        hint = f"; {COMMA_HINT}" if isinstance(node, Number) else ""
        raise InputError(f"'{text}' is not a name{hint}")
    return node


class Parser:
    """Recursive descent. Given the `declared` names, it reads any other `dt`, `dB…` or `dW…` as a differential.

    So it does `d` before the name of one of the `jumps`.
    """

    def __init__(self, text: str, declared: Container[str] | None = None, jumps: Container[str] = ()) -> None:
        self._jumps = jumps
        self._tokens = tokenise(text)
        self._declared = declared
        self._position = 0
        self._depth = 0

    @property
    def next(self) -> Token:
        return self._tokens[self._position]

    def accept(self, *texts: str) -> str | None:
        token = self.next
        if token.kind == "end" or token.text not in texts:
            return None
        self._position += 1
        return token.text

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self._unexpected()

    def sum(self) -> Node:
        terms = [(self.accept("+", "-") or "+", self._product())]
        while sign := self.accept("+", "-"):
            terms.append((sign, self._product()))
        return terms[0][1] if len(terms) == 1 and terms[0][0] == "+" else Sum(tuple(terms))

    def indices(self) -> tuple[Node, ...]:
        """The indices after a name, if any; a following `(t)`, or the left limit `(t-)`, is skipped."""
        found = self._list("]") if self.next.attached and self.accept("[") else ()
        for skipped in (["(", "t", ")"], ["(", "t", "-", ")"], ["(", "t", "^", "-", ")"]):
            if self._comes(*skipped):
                self._position += len(skipped)
        return found

    def _comes(self, *texts: str) -> bool:
        return tuple(token.text for token in self._tokens[self._position : self._position + len(texts)]) == texts

    def _product(self) -> Node:
        factors = [("*", self._power())]
        while sign := self.accept("*", "/") or ("*" if self._is_differential(self.next) else None):
            factors.append((sign, self._power()))
        return factors[0][1] if len(factors) == 1 else Product(tuple(factors))

    def _power(self) -> Node:
        self._depth += 1
        if self._depth > limits.EXPRESSION_DEPTH:
            raise InputError(f"the expression is nested deeper than the limit of {limits.EXPRESSION_DEPTH} levels")
        node: Node
        if sign := self.accept("+", "-"):
            node = self._power() if sign == "+" else Sum((("-", self._power()),))
        else:
            node = self._atom()
            if self.accept("^"):
                node = Power(node, self._power())
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        token = self.next
        if opening := self.accept("(", "["):
            node = self.sum()
            self._close(_CLOSING[opening])
            return node
        if token.kind not in ("number", "name"):
            raise InputError(f"syntax error: expected a number, a name or a bracket, and found {token}")
        self._position += 1
        if token.kind == "number":
            if not math.isfinite(float(token.text)):
                raise InputError(f"{token} is too large a number")
            return Number(float(token.text), token.text)
        is_name = token.text in _ALSO_NAMES and self._comes("(", "t")
        if token.text in FUNCTIONS and not is_name and self.accept("("):
            return self._call(token.text)
        if self._is_differential(token):
            return Differential(token.text, self.indices(), canonical(token.text[1:]) in self._jumps)
        name = Name(token.text, self.indices())
        if not (self._comes("(", "t", "-") or self._comes("(", "t", "+")):
            return name
        return Delayed("delayed", (name, self._atom()))

    def _call(self, function: str) -> Call:
        arguments = self._list(")")
        least, most = FUNCTIONS[function]
        if not least <= len(arguments) <= most:
            wanted = str(least) if least == most else f"{least} to {most}"
            hint = f"; {COMMA_HINT}" if len(arguments) > most else ""
            raise InputError(f"{function}() takes {wanted} argument(s), not {len(arguments)}{hint}")
        if function == "switch" and len(arguments) % 2:
            raise InputError("write switch(t, first value, day, next value, day, next value, ...)")
        return Call(function, arguments)

    def _list(self, closing: str) -> tuple[Node, ...]:
        nodes = [self.sum()]
        while self.accept(","):
            nodes.append(self.sum())
        self._close(closing)
        return tuple(nodes)

    def _close(self, closing: str) -> None:
        if self.next.kind == "end":
            raise InputError(f"syntax error: missing '{closing}' (inside {{ }} or [ ], quote text that holds a comma)")
        if not self.accept(closing):
            raise self._unexpected()

    def _is_differential(self, token: Token) -> bool:
        return (
            self._declared is not None
            and token.kind == "name"
            and (
                _DIFFERENTIAL.fullmatch(token.text) is not None
                or (token.text[0] == "d" and canonical(token.text[1:]) in self._jumps)
            )
            and canonical(token.text) not in self._declared
        )

    def _unexpected(self) -> InputError:
        before, token = self._tokens[self._position - 1], self.next
        if before.kind == "number" and (token.text == "," or token.kind == "number"):
            return InputError(f"unexpected {token} after {before}; {COMMA_HINT}")
        if token.kind in ("number", "name") or token.text in _CLOSING:
            message = f"missing '*' between {before} and {token}"
            if self._declared is not None and re.fullmatch(r"d(?![BW])[A-Z]\w*", token.text):
                message += "; time is written dt, and a noise dB, dW, dB1 and so on; declare jumps under model.jumps"
            elif before.kind == "name" and token.text == "(" and self._tokens[self._position + 1].text == "t":
                message += "; a delay must be constant, and is written as in S(t - tau)"
            elif before.kind == "name" and token.text == "(":
                close = suggestion(before.text, FUNCTIONS)
                message += f", or unknown function {before}" + (close if "did you mean" in close else "")
            return InputError(message)
        if token.text == "," and self._tokens[self._position + 1].kind == "end":
            return InputError("syntax error: remove the comma at the end")
        hint = "; write a list in square brackets, as in [E, I]" if token.text == "," else ""
        return InputError(f"syntax error: unexpected {token}{hint}")
