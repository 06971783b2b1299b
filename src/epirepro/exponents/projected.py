"""The system whose simulation gives an exponent: the background y, the direction of u, and running integrals."""

from functools import cache

import sympy

from epirepro.exponents.blocks import Block
from epirepro.model.algebra import ZERO, Expr
from epirepro.model.system import System
from epirepro.numerics.tolerances import FLOOR

#: 1 lets u move; 0 lets y settle alone.
_SWITCH = sympy.Symbol("switch")
_MOST_CONTROLS = 8


def controlled(block: Block) -> list[int]:
    """The places in y of the states that give a control variate, since their noise vanishes faster than a root."""
    system = block.linear
    noisy = [k for k in range(len(block.background)) if system.diffusion[k] and k not in system.signed]
    return [k for k in noisy if all(g.xreplace({system.x[k]: ZERO}) == 0 for g in _powers(system, k))][:_MOST_CONTROLS]


def _powers(system: System, state: int) -> list[Expr]:
    """The noises over the root of their state, which are zero with it only if they vanish faster."""
    x = system.x[state]
    return [
        sympy.Add(*(term / sympy.sqrt(x) for term in sympy.Add.make_args(g))) for g in system.diffusion[state].values()
    ]


@cache
def projected(block: Block) -> System:
    """The system of y, u, the integral of the growth rate, and that of L sqrt(y) for each `controlled` state.

    Its parameters are the model's, the switch, weights l for u, and slopes k for y. The growth rate is the drift of
    ln(l·u) by Ito's formula, whose long-run mean is the exponent (Khasminskii's formula), less the drift of k·y, whose
    mean is zero.
    Where u can change sign, |u| takes the place of l·u.
    """
    system, start, total = block.linear, len(block.background), len(block.linear.x)
    y, u, rows = system.x[:start], system.x[start:], system.diffusion[start:]
    weights, slopes = sympy.symbols(f"weight0:{block.size}"), sympy.symbols(f"slope0:{start}")

    def weighted(values: list[Expr] | tuple[Expr, ...]) -> Expr:
        return sympy.Add(*(a * b for a, b in zip(weights if block.keeps_signs else u, values, strict=True)))

    size = weighted(u)  # l·u, or |u|²
    growth = [weighted(system.drift[start:]) / size, *(-k * f for k, f in zip(slopes, system.drift, strict=False))]
    # Ito's terms: -(l·g)²/(2 (l·u)²) for ln(l·u), and |g|²/(2 |u|²) - (u·g)²/|u|⁴ for ln |u|.
    for noise in sorted({noise for row in rows for noise in row}):
        moves = [row.get(noise, ZERO) for row in rows]
        growth.append(-((weighted(moves) / size) ** 2) / (2 if block.keeps_signs else 1))
        growth.append(ZERO if block.keeps_signs else sympy.Add(*(g**2 for g in moves)) / size / 2)

    # L sqrt(y) = (f - g²/(4 y)) / (2 sqrt(y)) has the long-run mean zero.
    controls = []
    for k in controlled(block):
        safe = y[k] + FLOOR  # a stage of the drift may touch zero
        variance = sympy.Add(*(g**2 for g in system.diffusion[k].values()))
        controls.append((system.drift[k] - variance / safe / 4) / sympy.sqrt(safe) / 2)
    integrals = (sympy.Add(*growth), *controls)
    return System(
        (*system.states, "the logarithm of the infected", *["a control variate"] * len(controls)),
        (*system.x, *sympy.symbols(f"integral0:{len(integrals)}")),
        (*system.p, _SWITCH, *weights, *slopes),
        (*system.drift[:start], *(_SWITCH * rate for rate in system.drift[start:]), *integrals),
        (
            *system.diffusion[:start],
            *({noise: _SWITCH * g for noise, g in row.items()} for row in rows),
            *({} for _ in integrals),
        ),
        system.noises,
        (system.signed - set(range(start, total)) if block.keeps_signs else system.signed)
        | set(range(total, total + len(integrals))),
        direction=tuple(range(start, total)),
    )
