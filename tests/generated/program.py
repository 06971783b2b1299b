"""Turn a model's equations into instructions for the kernel, so that no model needs compiling."""

import re
from typing import NamedTuple

import numpy as np
import sympy

from .model import Model

ADD, MULTIPLY, INVERT, POWER, ROOT, EXP, LOG, SINE, MAXIMUM = range(9)
UNARY = {sympy.exp: EXP, sympy.log: LOG, sympy.sin: SINE}
FOLDED = {sympy.Add: ADD, sympy.Mul: MULTIPLY, sympy.Max: MAXIMUM}
FUNCTIONS = {"exp": sympy.exp, "log": sympy.log, "sin": sympy.sin, "sqrt": sympy.sqrt, "max": sympy.Max, "pi": sympy.pi}


class Program(NamedTuple):
    """Instructions over registers. The first registers hold the states, the time, the delayed I and the noises."""

    instructions: np.ndarray  # Rows of operation, result, first operand and second operand.
    outputs: np.ndarray  # The register of each state's velocity.
    constants: np.ndarray  # The value of each register in each of the two regimes.
    switched: np.ndarray  # The registers whose value depends on the regime.
    noises: int


def parse(text: str) -> sympy.Expr:
    """Read an expression of a paper file."""
    text = text.replace("I(t - tau)", "past").replace("[r]", "").replace("^", "**")
    names = {name: FUNCTIONS.get(name, sympy.Symbol(name)) for name in re.findall(r"[A-Za-z]\w*", text)}
    return sympy.parse_expr(text, names)


def velocities(model: Model) -> list[sympy.Expr]:
    """Return f - (g.grad)g/2 + g w for each state, summed over the noises g.

    This is the Stratonovich form of the equation, with the noise's slope w in place of dB/dt. The compensator of
    the jumps is part of f.
    """
    velocity = {state: parse(model.drift_text(state)) for state in model.states}
    for noise, texts in model.diffusion.items():
        field = {state: parse(text) for state, text in texts.items()}
        for state, coefficient in field.items():
            correction = sum(field[other] * coefficient.diff(sympy.Symbol(other)) for other in field)
            velocity[state] += coefficient * sympy.Symbol(noise) - correction / 2
    jump = model.jump
    if jump and jump.compensated:
        for state in jump.states:
            velocity[state] -= jump.rate * (jump.low + jump.high) / 2 * sympy.Symbol(state)
    return list(velocity.values())


class Assembler:
    """Gives each distinct subexpression one register."""

    def __init__(self, inputs: list[str], parameters: dict):
        self.parameters = parameters
        self.registers = {sympy.Symbol(name): number for number, name in enumerate(inputs)}
        self.constants = [np.zeros(2) for _ in inputs]
        self.instructions = []

    def store(self, value: float | list[float]) -> int:
        self.constants.append(np.broadcast_to(value, 2))
        return len(self.constants) - 1

    def emit(self, operation: int, first: int, second: int = 0) -> int:
        result = self.store(0.0)
        self.instructions.append((operation, result, first, second))
        return result

    def register(self, expression: sympy.Expr) -> int:
        if expression not in self.registers:
            self.registers[expression] = self.assemble(expression)
        return self.registers[expression]

    def assemble(self, expression: sympy.Expr) -> int:
        if expression.is_number:
            return self.store(float(expression))
        if expression.is_Symbol:
            return self.store(self.parameters[expression.name])
        if expression.is_Pow:
            return self.assemble_power(*expression.args)
        operands = [self.register(argument) for argument in expression.args]
        if expression.func in UNARY:
            return self.emit(UNARY[expression.func], operands[0])
        result = operands[0]
        for operand in operands[1:]:
            result = self.emit(FOLDED[expression.func], result, operand)
        return result

    def assemble_power(self, base: sympy.Expr, exponent: sympy.Expr) -> int:
        if exponent.is_negative:
            return self.emit(INVERT, self.register(base**-exponent))
        if exponent == 2:
            return self.emit(MULTIPLY, self.register(base), self.register(base))
        if exponent == sympy.S.Half:
            return self.emit(ROOT, self.register(base))
        return self.emit(POWER, self.register(base), self.register(exponent))


def assemble(model: Model) -> Program:
    """Return the program that computes the model's velocities."""
    assembler = Assembler([*model.states, "t", "past", *model.diffusion], model.parameters)
    outputs = [assembler.register(velocity) for velocity in velocities(model)]
    constants = np.array(assembler.constants, dtype=float)
    switched = np.flatnonzero(constants[:, 0] != constants[:, 1])
    return Program(np.array(assembler.instructions), np.array(outputs), constants, switched, len(model.diffusion))
