"""Covariances, peaks, eigenvalues and elasticities, each against a result that is worked out here."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, linalg, optimize

import epirepro
from epirepro.analysis.derived import Derived, value_of
from epirepro.errors import UndefinedError

SIR = "dS = (A - beta*S*I - mu*S) dt + s1*S dB1; dI = (beta*S*I - (mu + gamma)*I) dt + s2*I dB2"
VALUES = "A: 1, beta: 0.1, mu: 0.1, gamma: 0.4, s1: 0.1, s2: 0.2"
CLOSED = "dS = -beta*S*I dt; dI = (beta*S*I - gamma*I) dt; dR = gamma*I dt"


def numbers(paper):
    scenario = paper.scenario()
    scope = Derived(scenario).scope()
    return lambda text: scenario.number(text, scope)


def matrix(value, name, states):
    return np.array([[value(f"model.{name}({a}, {b})") for b in states] for a in states])


@pytest.fixture
def sir(build):
    return build(SIR, "I", VALUES, "S: 5, I: 1", scenario="t_end: 400")


def test_the_covariance_solves_the_lyapunov_equation(sir):
    jacobian, noise = np.array([[-0.2, -0.5], [0.1, 0]]), np.diag([0.1 * 5, 0.2 * 1])
    assert matrix(numbers(sir), "covariance", "SI") == approx(linalg.solve_continuous_lyapunov(jacobian, -(noise**2)))


def test_the_covariance_is_that_of_the_paths_at_small_noise(sir):
    paper = epirepro.override(sir, {"s1": 0.005, "s2": 0.01})
    final = epirepro.simulate(paper, paths=4096, threads=1).final_state.values
    for name, samples in (("covariance", final), ("log_covariance", np.log(final))):
        derived = matrix(numbers(paper), name, "SI")
        error = np.sqrt((derived**2 + np.outer(derived.diagonal(), derived.diagonal())) / len(samples))
        assert (np.abs(np.cov(samples.T) - derived) < 4 * error).all()  # fails by chance once in 2,500 seeds


def test_the_quasi_endemic_state_and_its_covariance(sir):
    value, s = numbers(sir), (0.5 + 0.2**2 / 2) / 0.1
    i = (1 / s - 0.1 - 0.1**2 / 2) / 0.1
    assert [value("model.quasi_endemic.S"), value("model.quasi_endemic.I")] == approx([s, i], rel=1e-10)
    jacobian = np.array([[-1 / s, -0.1 * i], [0.1 * s, 0]])
    expected = linalg.solve_continuous_lyapunov(jacobian, -np.diag([0.1**2, 0.2**2]))
    assert matrix(value, "log_covariance", "SI") == approx(expected, rel=1e-9)
    with pytest.raises(UndefinedError, match="no quasi-endemic state"):
        numbers(epirepro.override(sir, {"s2": 1.1}))("model.quasi_endemic.I")


def test_the_dengue_covariance_has_all_its_digits():
    scenario = epirepro.load(Path(__file__).parents[2] / "examples" / "dengue_ou.yaml").scenario("ex1")
    derived = Derived(scenario)
    s, i, v, z, _ = derived.point("endemic")
    b, force = 0.001, 0.001 * s * v
    jacobian = [
        [-0.2 - b * v, 0, -b * s, 0, -force],
        [b * v, -0.25 - 0.001 * z, b * s, -0.001 * i, force],
        [-b * v, 20, -0.8 - b * s, 0, -force],
        [0, 0.0624 + 0.0005 * z, 0, 0.0005 * i - 1 / 180, 0],
        [0, 0, 0, 0, -0.1],
    ]
    kronecker = np.kron(jacobian, np.eye(5)) + np.kron(np.eye(5), jacobian)
    expected = np.linalg.solve(kronecker, -np.diag([0, 0, 0, 0, 0.001]).ravel())
    assert derived.fluctuations.covariance.ravel() == approx(expected, rel=1e-8)
    assert derived.fluctuations.log_covariance[4, 4] == approx(0.005)  # a signed state has no logarithm


def test_a_conserved_total_leaves_the_variance_of_the_reduced_model(build):
    equations = "dS = (g*I - b*S*I) dt - s*S*I dB; dI = (b*S*I - g*I) dt + s*S*I dB; dC = b*S*I dt"
    value = numbers(build(equations, "I", "b: 5e-8, g: 0.2, s: 1e-9", "S: 9e6, I: 1e6, C: 0"))
    variance = (1e-9 * 4e6 * 6e6) ** 2 / (2 * 0.3)
    assert matrix(value, "covariance", "SI") == approx(variance * np.array([[1, -1], [-1, 1]]))
    assert [value(f"model.eigenvalue.endemic[{k}]") for k in (1, 2, 3)] == approx([-0.3, 0, 0])
    for text, cause in (("model.covariance(I, C)", "C only accumulates"), ("model.quasi_endemic.I", "conserved")):
        with pytest.raises(UndefinedError, match=cause):
            value(text)


@pytest.mark.parametrize(
    ("equations", "extra", "text", "cause"),
    [
        ("dS = (I - 3*S*I) dt; dI = (3*S*I - I) dt + a*I dB", "", "model.covariance(I, I)", "grows without bound"),
        ("dS = (1 - S) dt; dI = (a*S*I - I) dt + a*I dB", "", "model.covariance(I, I)", "no endemic equilibrium"),
        ("dS = (S - S*I) dt; dI = (S*I - I) dt + a*I dB", "", "model.covariance(I, I)", "neutral"),
        ("dS = -S dt; dI = (I - I^2) dt + a*sin(t)*I dB", "", "model.covariance(I, I)", "changes with time"),
        ("dS = -S dt; dI = (I - I^2) dt + a*I dB", "", "model.log_covariance(I, I)", "S is 0"),
        ("dS = -S dt; dI = (I - I*I(t - a)) dt + a*I dB", "", "model.covariance(I, I)", "with delays"),
        (
            "dS = -S dt; dI = (I - I^2) dt + a*I dN",
            "jumps: {N: {rate: 1, compensated: true}}",
            "model.quasi_endemic.I",
            "with jumps",
        ),
        ("dS = -S dt; dI = (I - I^2) dt", "", "model.peak_time.I", "no one peak time"),
        ("dS = -S dt; dI = (I - I^2) dt", "", "elasticity(max(a, 0.1), a)", "corner"),
        ("dS = -S dt; dI = (I - I^2) dt", "", "elasticity(a - 0.1, a)", "is 0"),
    ],
)
def test_what_does_not_apply_says_why(build, equations, extra, text, cause):
    with pytest.raises(UndefinedError, match=cause):
        numbers(build(equations, "I", "a: 0.1", "S: 0.5, I: 0.5", extra, "t_end: 100"))(text)


@pytest.mark.parametrize("text", ["model.peak.I", "model.eigenvalue.endemic[1]", "model.covariance(I, I)"])
def test_regimes_are_not_averaged_silently(build, text):
    regimes = "regimes: {r: {generator: Q, start: 1}}"
    paper = build("dI = (b[r]*I - I^2) dt", "I", "b: [1, 2], Q: [[-1, 1], [1, -1]]", "I: 0.1", regimes)
    with pytest.raises(UndefinedError, match="regimes"):
        numbers(paper)(text)


@pytest.mark.parametrize("t_end", [400, 1e5])
def test_the_closed_sir_has_its_exact_peak_and_final_size(build, t_end):
    paper = build(CLOSED, "I", "beta: 0.0005, gamma: 0.2", "S: 999, I: 1, R: 0", scenario=f"t_end: {t_end}")
    value = numbers(paper)

    def infected(s):
        return 1000 - s + 400 * np.log(s / 999)

    time = integrate.quad(lambda s: 1 / (0.0005 * s * infected(s)), 400, 999, epsabs=0, epsrel=1e-12)[0]
    assert value("model.peak.I") == approx(infected(400), rel=1e-9)
    assert value("model.peak_time.I") == approx(time, rel=1e-7)
    assert value("model.final.S") == approx(optimize.brentq(infected, 1, 400), rel=1e-9)
    assert (value("model.peak.S"), value("model.peak_time.S")) == (999, 0)
    assert value("elasticity(model.peak.I, gamma)") == approx(400 * np.log(400 / 999) / infected(400), rel=1e-6)
    # Faster rates give the same outbreak sooner.
    assert value("elasticity(model.peak_time.I, beta) + elasticity(model.peak_time.I, gamma)") == approx(-1, abs=1e-4)


def test_a_peak_at_a_lockdown_at_the_end_and_with_a_delay(build):
    value = numbers(build("dI = switch(t, a, 3.3333, -a)*I dt; dC = I dt", "I", "a: 1", "I: 1, C: 0"))
    assert [value("model.peak.I"), value("model.peak_time.I")] == approx([np.exp(3.3333), 3.3333], rel=1e-8)
    assert value("model.peak_time.C") == 10
    # By the method of steps, X = t up to 1, and 2t - t^2/2 - 1/2 up to 2, where its rate 1 - X(t - 1) is zero.
    value = numbers(build("dX = (1 - X(t - a)) dt", "", "a: 1", "X: 0"))
    assert [value("model.peak.X"), value("model.peak_time.X")] == approx([1.5, 2], rel=1e-6)


def test_the_eigenvalues_of_the_sir_model(sir):
    value = numbers(sir)
    assert [value(f"model.eigenvalue.disease_free[{k}]") for k in (1, 2)] == approx([0.5, -0.1])
    assert [value(f"model.{part}.endemic[2]") for part in ("eigenvalue", "frequency")] == approx([-0.1, -0.2])


def test_elasticities_are_those_derived_by_hand(sir):
    value = numbers(sir)
    found = [value(f"elasticity(model.R0, {name})") for name in ("A", "beta", "mu", "gamma", "s1")]
    assert found == approx([1, 1, -1.2, -0.8, 0], abs=1e-9)
    assert value("elasticity(model.endemic.I, β)") == approx(1, abs=1e-8)  # I = A/(mu + gamma) - mu/beta
    assert value("elasticity(-gamma^2, gamma)") == approx(2, abs=1e-9)
    assert value("elasticity(model.covariance(S, I), s1) + elasticity(model.covariance(S, I), s2)") == approx(2)


def test_calls_take_indices_and_a_declared_name_wins(build):
    equations = "dI[k] = (b[k]*I[k] - I[k]^2) dt + elasticity(t)*I[k] dB[k]"
    value = numbers(build(equations, "I", "b: [1, 3], elasticity: 0.1", "I: 0.5", "indices: {k: 2}"))
    assert value("sum(k, model.covariance(I[k], I[k]))") == approx(0.01 * (1 + 3) / 2)
    assert value("model.covariance(I[1], I[2])") == 0
    assert value("sum(k, k*elasticity(b[1] + b[2], b[k]))") == approx(0.25 + 2 * 0.75)
    assert value("elasticity*elasticity(elasticity^2, elasticity)") == approx(0.2)


def test_they_are_found_on_a_grid_with_nan_where_there_is_none(sir):
    grid = sir.scenario().moved(["beta"], np.array([0.01, 0.1]))
    assert value_of(grid, "model.covariance(S, I)") == approx([np.nan, -0.2], nan_ok=True)
    assert value_of(grid, "elasticity(model.R0, gamma)") == approx([-0.8, -0.8])
