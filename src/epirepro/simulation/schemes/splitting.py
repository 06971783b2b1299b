"""The default scheme: Strang splitting of drift and noise."""

import math
from functools import cache

import numpy as np
import sympy

from epirepro.model import algebra
from epirepro.model.algebra import TIME, ZERO, Abs, Expr, Max, Min, Symbols
from epirepro.model.noises import kinds_of, per_head, state_that_does_not_commute, stratonovich_drift
from epirepro.model.system import System
from epirepro.numerics.tolerances import TINY
from epirepro.simulation.kernel.layout import HUGE, RESULT, STAGE, STATE
from epirepro.simulation.kernel.program import END_TIME, OWN_STEP, SIDE, START_TIME, STEP_SIZE, StepProgram
from epirepro.simulation.schemes.base import Scheme, Step, now

#: A flow is taken in substeps if its third-order terms exceed this share of its length, plus _SLACK of the state.
#: For a linear flow that is where it scales the state by e^0.55, with an error of 4e-4.
_CURVATURE, _SLACK = 0.05, 1e-3
#: A limited increment passes zero by this share of the state, so that the boundary rule ends it there and counts it.
_JUST_OVER = 1e-12
#: What each noise adds to one quantity in a step.
Kicks = dict[int, Expr]


class Splitting(Scheme):
    """Half a step of the drift by Heun's method, a whole step of the noise, and half a step of the drift.

    Proportional noise x sum_j c_j dB_j is solved exactly, by the positive factor exp(sum_j c_j dW_j - c_j² h / 2).

    Other smooth noise is read in Stratonovich's sense and followed along the flow of sum_j g_j dW_j, by the classical
    Runge-Kutta method. A flow keeps every region and total that the noise keeps. Noises that do not commute take two
    flows, of dW/2 ± Z/√2 with further increments Z, which gives their Levy areas the right variance (Ninomiya and
    Victoir 2008; Ninomiya and Ninomiya 2009). The weak order is 2.

    Square-root noise takes an Euler step, of weak order 1. Its increments are shortened, upwards as much as
    downwards, so that no state passes zero: the mean is kept, and the boundary adds nobody.
    """

    def describe(self, system: System) -> str:
        kinds = kinds_of(system)
        if kinds.rough:
            return "Strang splitting (Heun drift, limited Euler noise): weak order 1"
        return (
            f"Strang splitting (Heun drift, {'noise along its flow' if kinds.smooth else 'exact noise'}): weak order 2"
        )

    def step(self, system: System) -> Step:
        """The programs of the drift, the flow and the noise. Two flows take a further normal for each smooth noise."""
        kinds, flows = kinds_of(system), _flows(system)
        normals = len(system.noises) + (len(kinds.smooth) if flows == 2 else 0)
        noise = _noise(system) if kinds.plain or kinds.rough or system.direction else None
        flow = _flow(system, normals) if flows else None
        return Step(normals, noise, _drift(system), flow, flows, is_in_place=_keeps_in_bounds(system))


@cache
def _flows(system: System) -> int:
    """How many flows a step takes: none without smooth noise, one if the smooth noises commute, and else two."""
    if len(smooth := kinds_of(system).smooth) < 2:
        return len(smooth)
    # Arbitrary parameters stand for all, since one kernel serves every scenario.
    generic = np.random.default_rng(0).uniform(0.5, 1.5, len(system.p))
    return 1 if state_that_does_not_commute(system, smooth, generic, 1.0) is None else 2


def _drift(system: System) -> StepProgram:
    """One step of Heun's method for the drift, with the smooth noises read in Stratonovich's sense."""
    program = StepProgram(system)
    rates = _without_overdraft(system, stratonovich_drift(system, kinds_of(system).smooth))
    first = program.compute(rates, {TIME: START_TIME})
    stage = program.store(STAGE, [x + OWN_STEP * rate for x, rate in zip(system.x, first, strict=True)])
    inside = program.compute(y if k in system.signed else Max(y, ZERO) for k, y in enumerate(stage))
    second = program.compute(rates, {TIME: END_TIME, **dict(system.at_end), **dict(zip(system.x, inside, strict=True))})
    (half,) = program.compute([OWN_STEP / 2])
    program.store(RESULT, [x + half * (a + b) for x, a, b in zip(system.x, first, second, strict=True)])
    return program


def _without_overdraft(system: System, rates: list[Expr]) -> list[Expr]:
    """A loss v*step(S) stops when S is used up. Here it tapers over the last two steps, and so takes what is there."""
    tapers = {}
    for k, x in enumerate(system.x):
        if k not in system.signed and rates[k].has(gate := algebra.Step(x)):
            loss = rates[k].xreplace({gate: ZERO}) - rates[k].xreplace({gate: sympy.S.One})
            # The gate stays open where the term is a gain.
            tapers[gate] = Max(algebra.Step(-loss), Min(sympy.S.One, x / (2 * STEP_SIZE * Abs(loss) + TINY)))
    return [rate.xreplace(tapers) for rate in rates] if tapers else rates


def _flow(system: System, normals: int) -> StepProgram:
    """One Runge-Kutta step along the vector field of the smooth noises, each weighted by its increment.

    With further normals the increment is shared between two flows, for noises that do not commute.
    """
    program, smooth = StepProgram(system, normals), sorted(kinds_of(system).smooth)
    drivers = [program.increments[noise] for noise in smooth]
    if further := program.increments[len(system.noises) :]:
        drivers = [dw / 2 + SIDE * z * math.sqrt(0.5) for dw, z in zip(drivers, further, strict=True)]
    lengths = dict(zip(smooth, program.compute(OWN_STEP * driver for driver in drivers), strict=True))
    field = [sympy.Add(*(now(g) * lengths[j] for j, g in row.items() if j in lengths)) for row in system.diffusion]
    moved = {system.x[k]: velocity for k, velocity in enumerate(field) if velocity != 0}
    slopes = [program.compute(moved.values())]
    for share in (0.5, 0.5, 1):
        point = program.compute(x + share * slope for x, slope in zip(moved, slopes[-1], strict=True))
        slopes.append(program.compute(moved.values(), dict(zip(moved, point, strict=True))))
    results, stages = {x: x for x in system.x}, dict.fromkeys(system.x, ZERO)
    for x, a, b, c, d in zip(moved, *slopes, strict=True):
        # The classical Runge-Kutta step. The differences of its slopes a to d show its terms of third order.
        results[x] = x + sympy.Mul(1 / 6, a + d + 2 * (b + c), evaluate=False)
        spare = _CURVATURE * (Abs(a) + Abs(d)) + _SLACK * Abs(x) - Abs(c - b) - Abs(d - 2 * c + a)
        stages[x] = sympy.Mul(10 * HUGE, algebra.Step(spare) - 1, evaluate=False)  # out of bounds asks for substeps
    program.store(STAGE, stages.values())
    program.store(RESULT, results.values())
    return program


def _noise(system: System) -> StepProgram:
    """The step of the rough and the plain noises: a limited Euler step, and then the exact solution.

    The states that stand for a direction are scaled back to length 1.
    """
    program, kinds = StepProgram(system), kinds_of(system)
    moved = _limited(system, program, kinds.rough)
    for k, (x, row) in enumerate(zip(system.x, system.diffusion, strict=True)):
        own = {j: now(g) for j, g in row.items() if j in kinds.plain}
        if any(g.has(x) for g in own.values()):
            shock = sympy.Add(*(per_head(g, x) * program.increments[j] for j, g in own.items()))
            variance = sympy.Add(*(per_head(g, x) ** 2 for g in own.values()))
            moved[k] *= sympy.exp(shock - STEP_SIZE * variance / 2, evaluate=False)
        else:
            moved[k] += sympy.Add(*(g * program.increments[j] for j, g in own.items()))
    if system.direction:
        moved = program.compute(moved)
        (shrink,) = program.compute([1 / sympy.sqrt(sympy.Add(*(moved[k] ** 2 for k in system.direction)))])
        moved = [value * shrink if k in system.direction else value for k, value in enumerate(moved)]
    program.store(STATE if _keeps_in_bounds(system) else RESULT, moved)
    return program


def _keeps_in_bounds(system: System) -> bool:
    """Whether the noise kernel moves each state by itself, and none below zero, so that it can write over the states.

    An overflow is then found by the step of the drift that follows.
    """
    kinds, states = kinds_of(system), set(system.x)
    if kinds.rough or system.direction:
        return False
    for k, (x, row) in enumerate(zip(system.x, system.diffusion, strict=True)):
        held = [g.free_symbols & states for j, g in row.items() if j in kinds.plain]
        is_proportional, is_additive = all(own == {x} for own in held), not any(held)
        if not (is_proportional or (is_additive and k in system.signed)):
            return False
    return True


def _limited(system: System, program: StepProgram, rough: frozenset[int]) -> list[Expr]:
    """The states after an Euler step of the rough noises, each scaled to what the poorest state that it moves has."""
    cells = [(k, j) for k, row in enumerate(system.diffusion) for j in row if j in rough]
    if not cells:
        return list(system.x)
    roots = {power for k, j in cells for power in system.diffusion[k][j].atoms(sympy.Pow) if not power.exp.is_Integer}
    at_least_zero = {root: Max(root.base, ZERO) ** root.exp for root in roots}  # a room that was just used up
    kicks = program.compute(
        now(system.diffusion[k][j].xreplace(at_least_zero)) * program.increments[j] for k, j in cells
    )
    by_state: dict[int, Kicks] = {}
    for (k, j), kick in zip(cells, kicks, strict=True):
        by_state.setdefault(k, {})[j] = kick
    # What must stay positive: the states, and a room such as 1 - P that is a factor under a root.
    rooms = [((1 + _JUST_OVER) * system.x[k], by_state[k]) for k in by_state if k not in system.signed]
    rooms += [(Max(now(room), ZERO), _kicks_to(room, system, by_state, rough)) for room in _rooms_under(roots, system)]
    scales = _scales(program, rooms, sorted(rough))
    return [
        x + sympy.Add(*(scales[j] * kick for j, kick in by_state.get(k, {}).items())) for k, x in enumerate(system.x)
    ]


def _rooms_under(roots: set[Expr], system: System) -> list[Expr]:
    """The factors under these roots that are affine in the states and have a negative term."""
    factors = {factor for root in roots for factor in sympy.Mul.make_args(root.base)}
    sums = sorted((factor for factor in factors if factor.is_Add and algebra.is_affine(factor, system.x)), key=str)
    return [room for room in sums if any(term.could_extract_minus_sign() for term in room.args)]


def _kicks_to(room: Expr, system: System, by_state: dict[int, Kicks], noises: frozenset[int]) -> Kicks:
    """What each noise adds to the room, through the states that it moves."""
    kicks = {}
    for noise in sorted(noises):
        move = {system.x[k]: own[noise] for k, own in by_state.items() if noise in own}
        kicks[noise] = now(algebra.directional_derivative(room, move))
    return {noise: kick for noise, kick in kicks.items() if kick != 0}


def _scales(program: StepProgram, rooms: list[tuple[Expr, Kicks]], noises: list[int]) -> dict[int, Expr]:
    """The largest factor up to 1, for each noise, with which all the kicks to a room cannot empty it."""
    shares = program.compute(room / (sympy.Add(*map(Abs, kicks.values())) + TINY) for room, kicks in rooms)
    limits = [[share for (_, kicks), share in zip(rooms, shares, strict=True) if noise in kicks] for noise in noises]
    scales = program.compute(Symbols().call("min", [sympy.S.One, *own]) for own in limits)
    return dict(zip(noises, scales, strict=True))
