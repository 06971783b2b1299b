"""The compiled ODE solver against exact solutions and against SciPy's, between its steps too."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from epirepro.model.build import model_of, parameter_vector
from epirepro.ode.radau import method
from epirepro.ode.solver import solver_for


def solved(paper, times, tolerance=1e-9):
    scenario = paper.scenario()
    solver = solver_for(model_of(scenario), parameter_vector(scenario), scenario.initial, tolerance, None)
    return solver.through(np.asarray(times, float)), solver


def test_the_last_row_of_the_matrix_is_a_quadrature_of_order_nine():
    errors = [method.MATRIX[-1] @ method.NODES**power - 1 / (power + 1) for power in range(10)]
    assert np.abs(errors[:9]).max() < 1e-14 < 1e-6 < abs(errors[9])


@pytest.mark.parametrize("tolerance", [1e-5, 1e-8, 1e-11])
def test_sixteen_turns_of_a_circle_keep_near_the_tolerance(build, tolerance):
    paper = build("dx = -w*y dt; dy = w*x dt", "", "w: 1", "x: 1, y: 0", "signed: [x, y]")
    times = np.linspace(0, 100, 5001)
    path, _ = solved(paper, times, tolerance)
    assert np.abs(path - np.column_stack([np.cos(times), np.sin(times)])).max() < 3 * tolerance


@pytest.mark.parametrize("pull", [1e3, 1e6, 1e9])
def test_a_stiff_state_follows_its_forcing_within_the_steps(build, pull):
    """Prothero and Robinson's equation, whose solution is 2 + sin(t) at any stiffness."""
    paper = build("dx = (cos(t) - k*(x - 2 - sin(t))) dt", "", f"k: {pull}", "x: 2")
    times = np.linspace(0, 1000, 20_001)
    path, solver = solved(paper, times)
    assert_allclose(path[:, 0], 2 + np.sin(times), 1e-8)
    assert solver.steps < 200_000  # an explicit method is stable only with about k t / 3 steps


def test_robertsons_reactions_over_eleven_decades_of_time(build):
    equations = "dA = (-a*A + b*B*C) dt; dB = (a*A - b*B*C - c*B^2) dt; dC = c*B^2 dt"
    paper = build(equations, "", "a: 0.04, b: 1e4, c: 3e7", "A: 1, B: 0, C: 0")
    times = np.append(0, np.geomspace(1e-3, 1e8, 23))

    def rates(_, x):
        first, second, third = 0.04 * x[0], 1e4 * x[1] * x[2], 3e7 * x[1] ** 2
        return [second - first, first - second - third, third]

    exact = solve_ivp(rates, (0, 1e8), [1, 0, 0], "LSODA", times, rtol=1e-12, atol=1e-22).y.T
    path, solver = solved(paper, times)
    assert_allclose(path, exact, 1e-7, 1e-13)
    assert solver.steps < 2000


def test_a_stiff_chain_of_more_states_than_a_kernel_has_lanes(build):
    rates = np.geomspace(0.1, 1e5, 11).round(3)
    ring = [f"dx{k} = (r{(k - 1) % 11}*x{(k - 1) % 11} - r{k}*x{k}) dt" for k in range(11)]
    values = ", ".join(f"r{k}: {rate}" for k, rate in enumerate(rates))
    paper = build("; ".join(ring), "", values, ", ".join(f"x{k}: 1" for k in range(11)))
    matrix, times = np.roll(np.diag(rates), 1, axis=0) - np.diag(rates), [0, 1e-4, 0.1, 3, 200]
    path, solver = solved(paper, times)
    assert_allclose(path, [expm(matrix * time).sum(axis=1) for time in times], 1e-7)
    assert solver.steps < 2000


def test_a_strain_that_is_absent_is_not_seeded_in_a_stiff_model(build):
    equations = "dS = (k*(1 - S) - S*(2*I + 90*J)) dt; dI = (2*S*I - I) dt; dE = (90*S*J - E) dt; dJ = (E - J) dt"
    path, _ = solved(build(equations, "I, E, J", "k: 1e4", "S: 1, I: 1, E: 0, J: 0"), [0, 100, 1000])
    assert path[-1, :2] == pytest.approx([0.5, 5000])
    assert not path[:, 2:].any()


def test_a_delay_against_its_series_and_a_branch_leaves_the_solution_as_it_was(build):
    """With a past of 1, x' = -x(t - 1) has the solution sum of (-1)^k (t - k + 1)^k / k! over k up to t + 1."""
    paper = build("dx = -a*x(t - 1) dt", "", "a: 1", "x: 1", "signed: [x]")
    times = np.linspace(0, 12, 241)
    exact = [sum((-1) ** k * (t - k + 1) ** k / math.factorial(k) for k in range(int(t) + 2)) for t in times]
    early, solver = solved(paper, times[:101])
    ahead = solver.branch().through(times[100:])
    assert_allclose(np.append(early[:-1], ahead), exact, 0, 1e-9)
    assert np.array_equal(solver.through(times[100:]), ahead)


def test_a_long_solution_with_a_delay_keeps_its_phase(build):
    """With a past of cos(t), x' = -x(t - π/2) goes on as cos(t), over far more steps than are remembered."""
    paper = build("dx = -x(t - d) dt", "", "d: pi/2", "x: 1", "signed: [x]; history: {x: cos(t)}")
    times = np.linspace(0, 3000, 301)
    assert_allclose(solved(paper, times)[0][:, 0], np.cos(times), 0, 1e-8)


@pytest.mark.parametrize(
    ("history", "area"), [("switch(t, 0, -4, 1, -3, 0)", 1), ("exp(-((t + 7)/0.1)^2)", 0.1 * math.sqrt(math.pi))]
)
def test_a_pulse_in_the_history_is_not_skipped(build, history, area):
    paper = build("dx = a*x(t - 10) dt", "", "a: 1", "x: 1", f'history: {{x: "{history}"}}')
    assert solved(paper, [0, 10])[0][-1, 0] == pytest.approx(1 + area, rel=1e-8)


@pytest.mark.parametrize(
    ("rate", "total"),
    [
        ("step(x - 600)*step(620 - x)", 20),
        ("max(0, 1 - abs(x - 613))", 1),
        ("step(0.01 - (x - 613)^2)", 0.2),
        ("step(sin(x) - 0.9999)", 159 * 2 * math.acos(0.9999)),
    ],
)
def test_a_window_on_a_state_is_not_stepped_over(build, rate, total):
    """A ramp is 1e-7 of its threshold wide and on one side of it, which the narrowest window feels."""
    path, _ = solved(build(f"dx = a dt; dy = ({rate}) dt", "x", "a: 1", "x: 0, y: 0"), [0, 1000])
    assert path[-1, 1] == pytest.approx(total, rel=3e-4)


@pytest.mark.parametrize("inflow", [1e-12, 1e-30])
def test_a_tiny_import_keeps_its_relative_accuracy_under_a_long_horizon(build, inflow):
    path, _ = solved(build("dI = (2*I*(1 - I) + m) dt", "I", f"m: {inflow}", "I: 0"), [0, 3, 5000])
    assert path[1, 0] == pytest.approx(inflow * math.expm1(6) / 2, rel=1e-7, abs=0)


@pytest.mark.parametrize("start", [0.1, 3, 100])
def test_a_start_on_an_unstable_equilibrium_stays_there(build, start):
    paper = build("dI = I*(I - a)*(1000 - I) dt", "I", f"a: {start}", f"I: {start}")
    assert solved(paper, [0, 500])[0][-1, 0] == start


def test_the_root_of_a_delayed_state_that_dies_away(build):
    paper = build("dI = -a*I dt; dR = sqrt(I(t - 1)) dt", "", "a: 1", "I: 1, R: 0")
    assert solved(paper, [0, 100])[0][-1, 1] == pytest.approx(3, rel=1e-5)


def test_a_late_pulse_of_a_millionth_of_a_day_fills_an_empty_state(build):
    paper = build("dx = (1e6*step(t - 500)*step(500.000001 - t) - a*x) dt", "", "a: 0.001", "x: 0")
    assert solved(paper, [0, 1000])[0][-1, 0] == pytest.approx(math.exp(-0.5), rel=1e-6)
