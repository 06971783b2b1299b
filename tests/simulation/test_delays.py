"""Delays against the method of steps and Lambert's W. A statistical check fails once in 15,000."""

import math

import numpy as np
import pytest
from estimation import simulated_exponent
from pytest import approx
from scipy.special import lambertw

import epirepro
from epirepro.analysis.equilibria import Equilibria
from epirepro.errors import InputError
from epirepro.exponents.invasions import lyapunov_exponent
from epirepro.model.build import model_of
from epirepro.simulation.ensemble import run_ensemble, run_of
from epirepro.simulation.event_memory import ring_length


def by_steps(t, rate, delay):
    """The solution of x' = rate x(t - delay), which is 1 up to time 0."""
    return sum((rate * np.maximum(t - (n - 1) * delay, 0)) ** n / math.factorial(n) for n in range(40))


def near_mean(samples, expected):
    return abs(samples.mean() - expected) < 4 * samples.std() / np.sqrt(samples.size)


def test_the_ode_and_the_paths_follow_the_method_of_steps(build):
    errors = []
    for dt in (0.1, 0.05, 0.001):
        paper = build("dX = -X(t - tau) dt", "", "tau: 1.03", "X: 1", "signed: [X]", f"t_end: 8, dt: {dt}")
        data = epirepro.simulate(paper, paths=1)
        exact = by_steps(data.time.values, -1, 1.03)
        errors.append(np.abs(data.sample_paths[0, :, 0] - exact).max())
        assert data.ode[:, 0].values == approx(exact, abs=1e-8)
    assert 3 < errors[0] / errors[1] < 5 and errors[2] < 1e-6


def test_a_history_may_end_away_from_the_initial_value(build):
    extra = "history: {X: exp(t)}; let: {flow: 't*X'}"
    paper = build("dX = X(t - 1) dt; dY = -flow(t - 1) dt", "", "", "X: 5, Y: 0", extra, "t_end: 1, dt: 0.001")
    data = epirepro.simulate(paper, paths=1)
    exact = [6 - 1 / np.e, 1 - 2 / np.e]
    assert data.ode[-1].values == approx(exact, rel=1e-8)
    assert data.final_state[0].values == approx(exact, rel=1e-6)


def test_a_switch_in_time_comes_back_after_the_delay(build):
    paper = build("dX = step(t - 0.333) dt; dY = X(t - 1) dt", "", "", "X: 0, Y: 0", "", "t_end: 3, dt: 0.01")
    data = epirepro.simulate(paper, paths=1)
    assert data.ode[-1, 1] == approx(1.667**2 / 2, rel=1e-8)
    assert data.final_state[0, 1] == approx(1.667**2 / 2, rel=1e-5)


@pytest.mark.parametrize("scheme", ["splitting", "euler"])
def test_a_delay_in_the_noise_gives_the_exact_second_moment(build, scheme):
    """By Ito's isometry, the second moment m follows m' = s² m(t - 1)."""
    paper = build("dX = 0.7*X(t - 1) dB", "", "", "X: 1", "signed: [X]", f"t_end: 3, dt: 0.02, scheme: {scheme}")
    x = run_ensemble(run_of(paper.scenario(), 1), range(20_000)).final
    assert near_mean(x, 1) and near_mean(x**2, by_steps(3, 0.49, 1))


def test_milstein_refuses_a_delay_in_the_noise(build):
    with pytest.raises(InputError, match="not valid for a delay in the noise"):
        build("dX = X(t - 1) dB", "", "", "X: 1", "", "t_end: 3, scheme: milstein")


def test_a_delay_of_zero_is_none_and_a_short_one_shortens_the_step(build):
    paper = build("dX = -X(t - tau) dt", "", "tau: 0.05", "X: 1", "", "t_end: 1, dt: 0.5")
    data = epirepro.simulate(paper, paths=1)
    assert (data.step, float(data.final_state[0, 0])) == (approx(0.05), approx(by_steps(1, -1, 0.05), rel=1e-3))
    assert model_of(paper.scenario().with_values({"tau": 0})).system.is_diffusion


def test_memory_is_bounded_by_the_longest_delay(build):
    paper = build("dX = -X(t - tau) dt", "", "tau: 1", "X: 1", "signed: [X]", "t_end: 10000, dt: 0.001")
    run = run_of(paper.scenario(), 1)
    assert ring_length(run.system, run.parameters, run.grid) < 1010
    with pytest.raises(InputError, match=r"longest delay.*limit of 500,000"):
        epirepro.simulate(epirepro.override(paper, {"tau": 600}))


@pytest.mark.parametrize(("beta", "tau"), [(0.6, 3), (0.1, 3), (0.3, 200), (0.6, 1e-3)])
def test_the_growth_rate_is_lamberts(build, beta, tau):
    paper = build("dI = (beta*(1 - I)*I(t - tau) - 0.2*I) dt", "I", f"beta: {beta}, tau: {tau}", "I: 0.01")
    exact, analysis = lambertw(beta * tau * np.exp(0.2 * tau)).real / tau - 0.2, epirepro.analyse(paper)
    assert analysis["lyapunov_exponent"]["value"] == approx(exact, rel=1e-10)
    assert Equilibria(paper.scenario()).disease_free.eigenvalues.real.max() == approx(exact, rel=1e-9)
    assert analysis["R0"] == approx(beta / 0.2)
    if tau == 3:
        estimate = simulated_exponent(paper.scenario(), 1)
        assert abs(estimate.value - exact) < 4 * estimate.standard_error < 1e-3


def test_the_exponent_with_noise_is_that_of_the_paths(build):
    paper = build("dI = (0.3*I(t - 2) - 0.5*I) dt + 0.6*I dB", "I", "", "I: 1", "", "t_end: 500, dt: 0.02")
    found = lyapunov_exponent(paper.scenario(), 1)
    random, past, step = np.random.default_rng(1), np.ones((100, 500)), 0.02
    for k in range(25_000):  # the integral form, with the noise exact and the delayed term by the trapezoid rule
        if k == 2500:
            first = np.log(past[(k - 1) % 100])
        factor = np.exp(-0.68 * step + 0.6 * np.sqrt(step) * random.standard_normal(500))
        past[k % 100] = factor * past[(k - 1) % 100] + 0.3 * step * past[k % 100] * (1 + factor) / 2
    rates = (np.log(past[99]) - first) / 450
    assert abs(rates.mean() - found.value) < 4 * math.hypot(found.standard_error, rates.std() / np.sqrt(500)) < 0.005


@pytest.mark.parametrize(("tau", "stability"), [(1.5, "stable"), (1.65, "unstable")])
def test_hutchinsons_equilibrium_loses_its_stability_at_half_pi(build, tau, stability):
    endemic = Equilibria(build("dI = I*(1 - I(t - tau)) dt", "I", f"tau: {tau}", "I: 0.1").scenario()).endemic
    assert endemic.stability == stability
    assert endemic.eigenvalues.real.max() == approx(lambertw(-tau).real / tau, rel=1e-9)


def test_what_the_undelayed_equations_would_get_wrong_is_left_undefined(build):
    equations = "dS = (0.2*I(t - 9) - 0.5*S*I) dt; dI = (0.5*S*I - 0.2*I) dt"
    analysis = epirepro.analyse(build(equations, "I", "", "S: 0.9, I: 0.1"))
    assert analysis["endemic"] is None and "depend on the history" in analysis["notes"]["endemic"]
    analysis = epirepro.analyse(build("dI = (0.5*I*(1 - I) - 0.2*I(t - 1)) dt", "I", "", "I: 0.1"))
    assert analysis["R0"] is None and "no threshold" in analysis["notes"]["R0"]


def test_wandukus_means_come_out_to_three_digits(build):
    """Wanduku (2018), arXiv:1809.03897: the means over [0, 4] without noise."""
    equations = (
        "dS = (B - beta*new - mu*S + alpha*I(t - T3)*exp(-mu*T3)) dt; dE = (beta*new - mu*E - beta*old) dt; "
        "dI = (beta*old - (mu + d + alpha)*I) dt; dR = (alpha*I - mu*R - alpha*I(t - T3)*exp(-mu*T3)) dt"
    )
    lets = "let: {new: 'a*I(t - T1)/(1 + I(t - T1))*S*exp(-mu*T1)', old: 'new(t - T2)*exp(-mu*T2)'}"
    values = "beta: 0.6277, B: 0.02239, alpha: 0.05067, d: 0.01838, mu: 0.002433696, T1: 2, T2: 1, T3: 4, a: 0.05"
    paper = build(equations, "E, I", values, "S: 10, E: 5, I: 6, R: 2", lets, "t_end: 4, burn_in: 0")
    means = epirepro.simulate(paper, paths=1).time_average[0].values
    assert means == approx([10.06048, 4.979256, 5.704827, 1.975407], rel=5e-4)
    number = 0.6277 * 0.05 * 0.02239 / 0.002433696 * np.exp(-3 * 0.002433696) / (0.002433696 + 0.01838 + 0.05067)
    assert epirepro.analyse(paper)["R0"] == approx(number)
