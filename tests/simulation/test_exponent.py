"""The Lyapunov exponent against closed forms, quadrature and the full model. Intervals miss with chance 1e-4."""

import numpy as np
import pytest
from estimation import simulated_exponent
from scipy import integrate, linalg, stats

import epirepro
from epirepro.analysis.stationary.diffusion import Diffusion
from epirepro.errors import UndefinedError
from epirepro.exponents.invasions import invasion_exponent, lyapunov_exponent
from epirepro.model.build import model_of
from epirepro.simulation.ensemble import run_ensemble, run_of

Z = 3.9


def agrees(exponent, exact, precision):
    assert exponent.standard_error < precision
    assert abs(exponent.value - exact) <= Z * exponent.standard_error


@pytest.mark.parametrize("values", [{}, {"Lambda": 2}, {"beta_1": 3}])
def test_chens_closed_form(bundled, values):
    scenario = bundled["chen"].scenario("example_2").with_values(values)
    rates = ("beta_1*S_0 + k_2*V2_0 - alpha_1 - sigma_4^2/2", "beta_2*S_0 + k_1*V1_0 - alpha_2 - sigma_5^2/2")
    exact = max(map(scenario.number, rates))
    found = lyapunov_exponent(scenario, 1)
    assert (found.value, found.standard_error, found.basis) == (pytest.approx(exact, abs=1e-12), 0, "exact")
    agrees(simulated_exponent(scenario, 1), exact, 0.01)


def test_disease_free_state_that_noise_does_not_move(paper_of):
    scenario = paper_of("""
        model:
          infected: [I]
          equations:
            - dS = (gamma*I - beta*S*I) dt - sigma*S*I dB
            - dI = (beta*S*I - gamma*I) dt + sigma*S*I dB
          disease_free: {S: 100}
        parameters: {beta: 0.5, gamma: 45, sigma: 0.035}
        initial: {S: 90, I: 10}
        scenarios: {s: {t_end: 1}}
    """).scenario()
    assert lyapunov_exponent(scenario, 1).value == pytest.approx(50 - 45 - 3.5**2 / 2)


def two_stage_exponent(a, b, c, d, s1, s2):
    """For dE = (b I - a E) dt + s1 E dB1 and dI = (c E - d I) dt + s2 I dB2, from the stationary law of z = ln(E/I)."""
    z = np.linspace(-15, 15, 300_001)
    potential = 2 / (s1**2 + s2**2) * (-b * np.exp(-z) - c * np.exp(z) + (d - a + (s2**2 - s1**2) / 2) * z)
    density = np.exp(potential - potential.max())
    return c * integrate.trapezoid(np.exp(z) * density, z) / integrate.trapezoid(density, z) - d - s2**2 / 2


@pytest.mark.parametrize("noise", [0.02, 0.6])
def test_two_stages_with_independent_noises_against_quadrature(bundled, noise):
    scenario = bundled["ma"].scenario("example_4_2").with_values({"sigma_3": noise, "sigma_4": noise / 2})
    exact = two_stage_exponent(0.16, 0.6 * 0.7 * 9.1, 0.02, 0.18, noise, noise / 2)
    agrees(lyapunov_exponent(scenario, 1), exact, 1e-7)
    agrees(simulated_exponent(scenario, 1), exact, 1e-3)


def test_noise_shared_equally_only_shifts_the_deterministic_rate(bundled):
    scenario = bundled["lamei"].scenario("example_2").with_values({"n": 1}).with_values({"delta": 0})
    matrix = [[-0.502, 0.05, 0.025], [0.25, -0.292, 0], [0.25, 0, -0.042 - 1 / 10.5]]
    exact = np.linalg.eigvals(matrix).real.max() - 0.81 / 2
    assert lyapunov_exponent(scenario, 1).value == pytest.approx(exact)
    assert simulated_exponent(scenario, 1).value == pytest.approx(exact, abs=1e-9)


def test_hans_noise_matrix_without_noise_is_the_leading_eigenvalue(bundled):
    scenario = bundled["han"].scenario("figure_1").with_values({f"sigma_{k}": 0 for k in range(1, 5)})
    exact = np.linalg.eigvals([[-0.35, 0.475 * 0.75], [0.2, -0.6]]).real.max()
    assert lyapunov_exponent(scenario, 1).value == pytest.approx(exact)


@pytest.mark.parametrize(
    ("paper", "name", "t_end"),
    [
        ("wang", "low_contact", 2000),
        ("han", "figure_1", 1000),
        ("ma", "example_4_1", 2000),
        ("lamei", "example_2", 500),
        ("lamei", "example_2_independent", 500),
    ],
)
def test_exponent_is_the_decay_rate_of_the_full_model(bundled, paper, name, t_end):
    scenario = bundled[paper].scenario(name)
    exponent, run = lyapunov_exponent(scenario, 1), run_of(scenario.with_settings(t_end=t_end), 2)
    infected = run_ensemble(run, range(256), 256).kept[:, list(model_of(scenario).infected)].sum(axis=1)
    first, last = len(infected) // 2, len(infected) * 9 // 10
    slopes = np.log(infected[last] / infected[first]) / (run.grid.times[last] - run.grid.times[first])
    assert slopes.std() / 16 < 0.01 * abs(slopes.mean())
    assert abs(exponent.value - slopes.mean()) < Z * np.hypot(exponent.standard_error, slopes.std() / 16)


def test_rate_that_is_not_linear_in_the_background(paper_of):
    scenario = paper_of("""
        model:
          infected: [I]
          signed: [x]
          equations: [dx = (-1 - x) dt + 0.8 dB, dI = (exp(x)*(1 - I)*I - 0.4*I) dt]
        initial: {x: 0, I: 0.1}
        scenarios: {s: {t_end: 1}}
    """).scenario()
    agrees(lyapunov_exponent(scenario, 1), np.exp(-1 + 0.8**2 / 4) - 0.4, 1e-7)


def test_periodic_forcing_gives_the_floquet_exponent(paper_of):
    scenario = paper_of("""
        model:
          infected: [E, I]
          period: 5
          equations: [dE/dt = 1.2*(1 + 0.9*cos(2*pi*t/5))*(1 - I)*I - E, dI/dt = E - I]
        initial: {E: 0.1, I: 0.1}
        scenarios: {s: {t_end: 1}}
    """).scenario()
    monodromy = np.eye(2)
    for t in (np.arange(2000) + 0.5) / 400:
        monodromy = (
            linalg.expm(np.array([[-1, 1.2 * (1 + 0.9 * np.cos(2 * np.pi * t / 5))], [1, -1]]) / 400) @ monodromy
        )
    exact = np.log(np.abs(np.linalg.eigvals(monodromy)).max()) / 5
    assert lyapunov_exponent(scenario, 1).value == pytest.approx(exact, abs=1e-6)
    agrees(simulated_exponent(scenario, 1), exact, 1e-3)


def test_standard_error_matches_the_spread_between_seeds(bundled):
    scenario = bundled["han"].scenario("figure_1")
    found = [lyapunov_exponent(scenario, seed) for seed in range(12)]
    ratio = np.std([one.value for one in found], ddof=1) / np.mean([one.standard_error for one in found])
    assert 0.05 < ratio < 1.9  # chi-square with 11 degrees of freedom; the error also holds that of the step


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        ("dS = (1 - S) dt, dI = (S*I - I) dt + sqrt(I) dB", "square-root noise"),
        ("dS = (1 - S) dt, dI = (S*I - I) dt + 0.1 dB", "moves I away from zero"),
        ("dS = -S*I dt + S dB, dI = (S*I - I) dt", "nothing pulls it back"),
        ("dS = (sin(t)*S - S*I) dt + S dB, dI = (S*I - I) dt", "nothing pulls it back"),
        ("dS = (1 - S) dt, dI = (S*I/(1 + t) - I) dt", "model.period"),
    ],
)
def test_an_exponent_that_is_not_defined_says_why(paper_of, equations, reason):
    scenario = paper_of(f"""
        model: {{infected: [I], equations: [{equations}]}}
        initial: {{S: 1, I: 1}}
        scenarios: {{s: {{t_end: 1}}}}
    """).scenario()
    with pytest.raises(UndefinedError, match=reason):
        lyapunov_exponent(scenario, 1)


def test_each_strain_has_its_rate_at_each_boundary(build):
    equations = "dA = (0.5*(1 - A - C) - 0.2)*A dt + 0.3*A dB1; dC = (0.4*(1 - A - C) - 0.1)*C dt + 0.2*C dB2"
    found = epirepro.analyse(build(equations, "A, C", "", "A: 0.1, C: 0.1"))
    # A resident holds the mean of 1 - A - C at (gamma + sigma^2/2)/beta.
    assert {(*row["strain"], *row["residents"]): (row["value"], row["method"]) for row in found["invasion"]} == {
        ("A",): (pytest.approx(0.255), "exact"),
        ("C",): (pytest.approx(0.28), "exact"),
        ("C", "A"): (pytest.approx(0.4 * 0.245 / 0.5 - 0.12), "exact"),
        ("A", "C"): (pytest.approx(0.5 * 0.12 / 0.4 - 0.245), "exact"),
    }


def test_a_simulated_rate_of_invasion_is_the_losers_rate_of_decay(bundled):
    scenario = bundled["chen"].scenario("example_2").with_values({"Lambda": 6, "beta_1": 0.5, "beta_2": 0.6})
    rate = invasion_exponent(scenario, 1, 3)
    run = run_of(scenario.with_settings(t_end=300, dt=0.005), 1)
    strain = run_ensemble(run, range(256), 256).kept[[200, 1000], 3]
    slopes = np.log(strain[1] / strain[0]) / 240
    assert (rate.basis, rate.value < 0) == ("simulated", True)
    assert abs(rate.value - slopes.mean()) < Z * np.hypot(rate.standard_error, slopes.std() / 16)


def test_a_growth_rate_without_a_variance_or_a_control_gets_no_estimate(build):
    equations = (
        "dS = (1 - 0.1*S) dt + 2*S dB1; dT = (1 - 0.1*T) dt + 2*T dB2; dI = (S*I + J - 9*I) dt; dJ = (T*J + I - 9*J) dt"
    )
    with pytest.raises(UndefinedError, match=r"no estimate: the tail index of [ST] may be as low as 1\.05"):
        lyapunov_exponent(build(equations, "I, J", "", "S: 1, T: 1, I: 1, J: 1").scenario(), 1)


@pytest.mark.parametrize("mean", [0.1, 0.0031, -0.25])
def test_quadrature_closes_in_on_a_kink_or_a_jump(build, mean):
    """x is normal with a standard deviation of 0.2."""
    z = mean / 0.2
    plus = mean * stats.norm.cdf(z) + 0.2 * stats.norm.pdf(z)
    for rate, exact in {"step(x)": stats.norm.cdf(z), "max(x, 0)": plus, "abs(x)": 2 * plus - mean}.items():
        equations = f"dI = ({rate}*(1 - I) - 0.1)*I dt; dx = (b - x)/2 dt + 0.2 dB"
        found = epirepro.analyse(build(equations, "I", f"b: {mean}", "I: 0.1, x: 0", "signed: [x]"))
        assert found["lyapunov_exponent"]["value"] == pytest.approx(exact - 0.1, abs=1e-9)


def test_quadrature_closes_in_on_a_jump_in_the_drift():
    """x is pulled to 0.3 at a constant speed, so it has Laplace's law with scale 1/4, and a variance of 1/8."""
    line = Diffusion(lambda x: (-2 * np.sign(x - 0.3), np.ones_like(x)), -np.inf, np.inf, 0.0, 1.0)
    assert line.mean(np.square) == pytest.approx(0.09 + 1 / 8, abs=1e-8)
