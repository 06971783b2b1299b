"""Write a program as the source of a kernel.

A small program becomes one loop over the lanes, with every value in a register. A large one would take minutes to
compile that way, so its assignments are grouped by form, and each form becomes one loop over a table of rows. The
source then hardly grows with the number of groups in the model.
"""

from collections import defaultdict
from dataclasses import dataclass

import sympy

from epirepro.compiled.program import Program, Slot
from epirepro.model.algebra import ZERO, Expr
from epirepro.model.python_source import to_source

#: The most symbols that a program may mention and still be written out in full.
WRITTEN_OUT = 400
#: With more symbols than this, eight registers in step would take longer to compile than they save.
_SMALL = 32
_TERMS_AT_ONCE = 4
_HEAD = "def kernel(w, p, dw, table):"


@dataclass(frozen=True)
class Source:
    text: str
    table: tuple[int, ...]
    rows: int  # of the workspace


def generate(program: Program) -> Source:
    """The program's source: written out in full if it mentions few symbols, and otherwise as loops over a table."""
    size = 0
    for _, value in program.assignments:
        size += sum(part.is_Symbol for part in sympy.preorder_traversal(value))
        if size > WRITTEN_OUT:
            return _Tabled(program).source()
    return _written_out(program, size)


def _written_out(program: Program, size: int) -> Source:
    """The kernel with one line of source for each assignment, inside one loop over the lanes.

    A row is read just before its first use and written just after it is computed, so that few values wait in registers.
    """
    assigned = {target for target, _ in program.assignments}
    used = set().union(*(value.free_symbols for _, value in program.assignments)) - assigned
    inputs = {symbol: slot for symbol, slot in program.slots.items() if symbol in used}
    lines = [_HEAD, *(f"    {symbol} = p[{slot.position}]" for symbol, slot in inputs.items() if slot.array == "p")]
    # The long chain of an exponential needs several registers in step; anything else would only spill them.
    has_exp = any(value.has(sympy.exp) for _, value in program.assignments)
    registers = 1 if not has_exp else 8 if size <= _SMALL else 4
    lines.append(f"    for lane in lanes({registers}, {program.width}):")
    unread = [symbol for symbol, slot in inputs.items() if slot.array != "p"]
    for target, value in program.assignments:
        needed = value.free_symbols
        lines += [f"        {symbol} = {_cell(inputs[symbol], program)}" for symbol in unread if symbol in needed]
        unread = [symbol for symbol in unread if symbol not in needed]
        lines.append(f"        {target} = {to_source(value)}")
        if target in program.slots:
            lines.append(f"        {_cell(program.slots[target], program)} = {target}")
    return Source("\n".join(lines), (0,), program.rows)


def _cell(slot: Slot, program: Program) -> str:
    return f"{slot.array}[{slot.position * program.width}, lane]"


class _Tabled:
    """A large program, with its statements grouped by form. A level orders them after all that they read."""

    def __init__(self, program: Program) -> None:
        self._slots = dict(program.slots)
        self._rows, self._width = program.rows, program.width
        #: An assignment comes after those of a lower level, which include all that it reads.
        self._levels: dict[Expr, int] = {}
        self._forms: dict[tuple[int, str, str], list[list[int]]] = defaultdict(list)
        for target, value in program.assignments:
            self._assign(target, value)

    def source(self) -> Source:
        """The kernel with one loop for each form of statement, and the table of the rows that each acts on."""
        forms = sorted(self._forms)
        # The table starts with two cells for each form: where its rows start, and how many cells they have.
        lines, table = [_HEAD], [0] * (2 * len(forms))
        for number, form in enumerate(forms):
            _, kinds, statement = form
            cells = [cell for row in self._forms[form] for cell in row]
            table[2 * number : 2 * number + 2] = len(table), len(cells)
            table += cells
            lines += [
                f"    start = table[{2 * number}]",
                f"    for at in counting(table[{2 * number + 1}], {len(kinds)}):",
            ]
            for k, kind in enumerate(kinds):
                cell = f"table[start + at + {k}]"
                lines.append(f"        s{k} = p[{cell}]" if kind == "p" else f"        s{k} = {cell}")
            lines += [f"        for lane in lanes(4, {self._width}):", f"            {statement}"]
        return Source("\n".join(lines), tuple(table), self._rows)

    def _assign(self, target: Expr, value: Expr) -> None:
        """Emit target = value at a level after all that it reads. A long sum is added up a few terms at a time."""
        if target not in self._slots:
            self._slots[target] = Slot("w", self._rows)
            self._rows += 1
        if not self._is_long(value):
            value = self._without_long_sums(value)
            self._levels[target] = self._level([value])
            self._emit(self._levels[target], target, "=", value)
            return
        terms = [self._without_long_sums(term) for term in value.args]
        level = self._level(terms)
        self._emit(level, target, "=", ZERO)
        for start in range(0, len(terms), _TERMS_AT_ONCE):
            self._emit(level + 1, target, "+=", sympy.Add(*terms[start : start + _TERMS_AT_ONCE], evaluate=False))
        self._levels[target] = level + 1

    def _is_long(self, value: Expr) -> bool:
        return bool(value.is_Add and len(value.args) > 2 * _TERMS_AT_ONCE)

    def _without_long_sums(self, value: Expr) -> Expr:
        """The value with each long sum in it replaced by a symbol that is assigned beforehand."""
        if self._is_long(value):
            name = sympy.Symbol(f"sum{self._rows}")
            self._assign(name, value)
            return name
        parts = tuple(self._without_long_sums(part) for part in value.args)
        return value if parts == value.args else value.func(*parts)

    def _level(self, values: list[Expr]) -> int:
        """One more than the highest level of any symbol that these values read."""
        return 1 + max((self._levels.get(symbol, 0) for value in values for symbol in value.free_symbols), default=0)

    def _emit(self, level: int, target: Expr, operator: str, value: Expr) -> None:
        """File a statement under its form, which is its text with numbered symbols, so that like ones share a loop."""
        numbers: dict[Expr, int] = {}

        def name(symbol: Expr) -> str:
            number, array = numbers.setdefault(symbol, len(numbers)), self._slots[symbol].array
            return f"s{number}" if array == "p" else f"{array}[s{number}, lane]"

        statement = f"{name(target)} {operator} {to_source(value, name)}"
        slots = [self._slots[symbol] for symbol in numbers]
        kinds = "".join(slot.array[0] for slot in slots)
        cells = [slot.position * (1 if slot.array == "p" else self._width) for slot in slots]
        self._forms[level, kinds, statement].append(cells)
