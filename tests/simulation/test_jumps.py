"""Jumps against exact moments, laws and exponents. A statistical check fails once in 15,000, or in 1,000 for a law."""

import numpy as np
import pytest
from estimation import simulated_exponent
from pytest import approx
from scipy import integrate, stats

import epirepro
from epirepro.errors import SimulationError, UndefinedError
from epirepro.exponents.invasions import lyapunov_exponent
from epirepro.exponents.measurements import Effort
from epirepro.simulation.ensemble import run_ensemble, run_of

MARKED = "jumps: {N: {rate: nu, compensated: %s, mark: u, law: uniform, arguments: [-0.5, 0.7]}}"


def final(paper, paths):
    return run_ensemble(run_of(paper.scenario(), 1), range(paths)).final


def near_mean(samples, expected):
    return abs(samples.mean() - expected) < 4 * samples.std() / np.sqrt(samples.size)


def over_marks(function):
    return integrate.quad(function, -0.5, 0.7)[0] / 1.2


@pytest.mark.parametrize("scheme", ["splitting", "euler", "milstein"])
@pytest.mark.parametrize("compensated", [True, False])
def test_moments_of_a_linear_equation(build, scheme, compensated):
    equation, values = "dI = a*I dt + s*I dB + u*I dN", "a: 0.1, s: 0.3, nu: 2"
    settings = f"t_end: 1, dt: {0.25 if scheme == 'splitting' else 0.01}, scheme: {scheme}"
    x = final(build(equation, "I", values, "I: 1", MARKED % compensated, settings), 40_000)[:, 0]
    a = 0.1 - compensated * 2 * 0.1
    assert near_mean(x, np.exp(a + 2 * 0.1))
    assert near_mean(x**2, np.exp(2 * a + 0.09 + 2 * over_marks(lambda u: (1 + u) ** 2 - 1)))
    assert near_mean(np.log(x), a - 0.045 + 2 * over_marks(np.log1p))


def test_jumps_come_at_their_exact_times_and_are_shared_or_independent(build):
    """In a single step. T adds up the times of the jumps, and A integrates their count."""
    equations = "dX = dN1; dY = 2 dN1; dZ = dN2; dT = t dN1; dA = X dt"
    jumps = "jumps: {N1: {rate: 3, compensated: false}, N2: {rate: 3, compensated: false}}"
    x, y, z, times, area = final(
        build(equations, "", "", "X: 0, Y: 0, Z: 0, T: 0, A: 0", jumps, "t_end: 1, dt: 1"), 20_000
    ).T
    assert (y == 2 * x).all()
    assert area == approx(x - times, abs=1e-9)
    assert stats.kstest(times[x == 1], "uniform").pvalue > 1e-3
    shares = np.append(stats.poisson(3).pmf(range(9)), stats.poisson(3).sf(8))
    assert stats.chisquare(np.bincount(np.minimum(x, 9).astype(int)), len(x) * shares).pvalue > 1e-3
    assert near_mean((x - 3) * (z - 3), 0)


@pytest.mark.parametrize(
    ("law", "exact"),
    [
        ("uniform, arguments: [1, 3]", stats.uniform(1, 2)),
        ("normal, arguments: [9, 0.5]", stats.norm(9, 0.5)),
        ("lognormal, arguments: [1, 0.5]", stats.lognorm(0.5, scale=np.e)),
        ("exponential, arguments: 2", stats.expon(scale=2)),
        ("gamma, arguments: [0.4, 2]", stats.gamma(0.4, scale=2)),
        ("beta, arguments: [2, 5]", stats.beta(2, 5)),
    ],
)
def test_marks_have_their_law_in_paths_and_in_means(build, law, exact):
    jumps = f"jumps: {{N: {{rate: 30, compensated: false, mark: u, law: {law}}}}}"
    paper = build("dX = (u - X) dN", "", "", "X: 0", jumps, "t_end: 1, dt: 1")
    assert stats.kstest(final(paper, 20_000)[:, 0], exact.cdf).pvalue > 1e-3
    scenario, level = paper.scenario(), exact.ppf(0.3)
    assert scenario.number("mean(u, u^2)") == approx(exact.moment(2), rel=1e-10)
    assert scenario.number(f"mean(u, step(u - {level}))") == approx(0.7, rel=1e-9)


def test_each_group_has_its_own_process(build):
    extra = "indices: {k: 2}; jumps: {'N[k]': {rate: 'nu[k]', compensated: false}}"
    x = final(build("dX[k] = dN[k]", "", "nu: [1, 4]", "X: 0", extra, "t_end: 1, dt: 0.5"), 10_000)
    assert near_mean(x[:, 0], 1) and near_mean(x[:, 1], 4)


def test_a_jump_below_zero_is_an_error_that_names_it(build):
    paper = build("dX = -1 dN", "", "", "X: 2.5", "jumps: {N: {rate: 1, compensated: false}}")
    with pytest.raises(SimulationError, match=r"a jump of 'N' would make 'X' negative at t = \d"):
        epirepro.simulate(paper, paths=8)


@pytest.mark.parametrize("compensated", [True, False])
def test_exponent_of_a_linear_equation(build, compensated):
    paper = build("dI = a*I dt + s*I dB + u*I dN", "I", "a: 0.1, s: 0.3, nu: 2", "I: 1", MARKED % compensated)
    exact = 0.1 - 0.045 + 2 * over_marks(lambda u: np.log1p(u) - compensated * u)
    assert lyapunov_exponent(paper.scenario(), 1).value == approx(exact, abs=1e-11)
    estimate = simulated_exponent(paper.scenario(), 1)
    assert abs(estimate.value - exact) < 4 * estimate.standard_error < 0.01


def test_jumps_that_thin_the_susceptible_lower_the_exponent(build):
    equations = "dS = (1 - S - b*S*I) dt + 0.2*S dB - 0.5*S dN; dI = (b*S - 1)*I dt"
    scenario = build(equations, "I", "b: 2", "S: 1, I: 1", "jumps: {N: {rate: 1, compensated: false}}").scenario()
    assert lyapunov_exponent(scenario, 1).value == approx(2 / 1.5 - 1, abs=1e-10)
    estimate = simulated_exponent(scenario, 1, Effort(careful=False))
    assert abs(estimate.value - 1 / 3) < 4 * estimate.standard_error < 0.02


def test_a_jump_that_takes_everyone_leaves_no_exponent(build):
    paper = build("dI = I dt - I dN", "I", "", "I: 1", "jumps: {N: {rate: 1, compensated: false}}")
    with pytest.raises(UndefinedError, match="a jump can take all of the infected"):
        lyapunov_exponent(paper.scenario(), 1)
