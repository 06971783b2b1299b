"""The ODE and the paths through pulses, switches and troughs, against exact solutions."""

import math
import warnings

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import epirepro
from epirepro.errors import InputError, SimulationError
from epirepro.model.build import model_of, parameter_vector
from epirepro.ode.solver import solve_ode


def solved(paper, times):
    scenario = paper.scenario()
    return solve_ode(model_of(scenario), parameter_vector(scenario), scenario.initial, np.array(times, float))


def test_the_logistic_curve(build):
    times = np.linspace(0, 40, 21)
    solution = solved(build("I' = 0.005*(100 - I)*I - 0.2*I", "I", "", "I: 1"), times)
    assert solution[:, 0] == approx(60 / (1 + 59 * np.exp(-0.3 * times)), rel=1e-7)


# A rate of vaccination, the scenario, and the rate's integral.
PULSES = {
    "one day in ten years": ("switch(t, 0, 1000, 0.7, 1001, 0)", "t_end: 3650", 0.7),
    "one day in thirty years": ("switch(t, 0, 1003, 0.7, 1004, 0)", "t_end: 10950", 0.7),
    "far shorter than the step": ("0.7*step(t - 1000.3)*step(1000.31 - t)", "t_end: 3650, dt: 5", 0.007),
    "yearly": ("0.1*step(0.5 - (t - 365*floor(t/365)))", "t_end: 3650, dt: 2", 0.5),
    "a narrow crest": ("0.05*step(cos(2*pi*t/365) - cos(pi/365))", "t_end: 3650, dt: 3", 0.5),
    "a triangle": ("0.02*max(0, 1 - abs(t - 777.7))", "t_end: 3650, dt: 5", 0.02),
    "a smooth bump": ("0.1*exp(-(t - 1234.5)^2)", "t_end: 3650", 0.1 * math.sqrt(math.pi)),
}


@pytest.mark.parametrize("name", PULSES)
def test_no_pulse_is_skipped_or_smeared(build, name):
    rate, scenario, dose = PULSES[name]
    paper = build("S' = -v*S; V' = v*S", "", "", "S: 1000, V: 0", f"let: {{v: '{rate}'}}", scenario)
    data = epirepro.simulate(paper, paths=1)
    assert data.ode[-1, 0] == approx(1000 * math.exp(-dose), rel=1e-7)
    assert data.final_state[0, 0] == approx(1000 * math.exp(-dose), rel=2e-4)


def test_a_pulse_of_noise_inside_one_step_has_its_variance(build):
    equation = "dX = switch(t, 0, 3.3, 2, 3.55, 0) dB"
    final = epirepro.simulate(
        build(equation, "", "", "X: 0", "signed: X", "t_end: 10, dt: 1"), paths=20_000
    ).final_state
    assert float(final.var()) == approx(1, abs=3.9 * math.sqrt(2 / 20_000))  # fails once in 10,000


def test_too_many_jumps_are_refused(build):
    with pytest.raises(InputError, match="jump more than the limit"):
        solved(build("X' = floor(1e6*t) - X", "", "", "X: 1"), [0, 10])


def test_infection_can_start_at_exactly_zero(build):
    equations = "S' = -0.5*S*I/1e6; I' = 0.5*S*I/1e6 - 0.2*I + switch(t, 0, 30, 10, 31, 0); R' = 0.2*I"
    s, i, r = solved(build(equations, "I", "", "S: 1e6, I: 0, R: 0"), [0, 30, 2000]).T
    assert i[1] == 0
    assert r[-1] == approx(brentq(lambda r: 1e6 + 10 - r - 1e6 * math.exp(-2.5 * r / 1e6), 1e5, 1e6), rel=1e-7)
    assert s[-1] + r[-1] == approx(1e6 + 10, rel=1e-8)


def test_a_chain_that_starts_at_zero_keeps_its_relative_accuracy(build):
    times = np.array([0, 1, 10, 600])
    solution = solved(
        build("A' = -A; B' = A - B; C' = B - C; D' = C - D", "A, B, C, D", "", "A: 1, B: 0, C: 0, D: 0"), times
    )
    assert solution[:, 3] == approx(times**3 / 6 * np.exp(-times), rel=1e-6, abs=0)


def test_the_second_wave_comes_on_time_after_a_deep_trough(build):
    equations = "S' = mu*100 - 0.005*S*I - mu*S; I' = 0.005*S*I - (0.1 + mu)*I"
    paper, mu = build(equations, "I", "mu: 1/25550", "S: 99, I: 1", "", "t_end: 12000"), 1 / 25550
    data = epirepro.simulate(paper, paths=1)

    def rates(_, y):
        return [mu * (100 - y[0]) - 0.005 * y[0] * np.exp(y[1]), 0.005 * y[0] - 0.1 - mu]

    exact = solve_ivp(rates, (0, 12000), [99, 0], "Radau", data.time.values, rtol=1e-11, atol=1e-11).y[1]
    assert 1e-112 < data.ode[:, 1].min() < 1e-110
    assert np.log(data.ode.values[:, 1]) == approx(exact, abs=1e-4)
    assert np.log(data.sample_paths.values[0, :, 1]) == approx(exact, abs=0.05)


def test_a_trough_below_the_smallest_float_is_passed(build):
    # Both fall at the rate 1 to e^-2000, and then grow at that rate.
    paper = build(
        "E' = r*E + I - E; I' = r*I + 3*E - 3*I", "E, I", "", "E: 1, I: 1", "let: {r: 'switch(t, -1, 2000, 1)'}"
    )
    assert solved(paper, [0, 2000, 4000])[-1] == approx([1, 1], rel=1e-5)


def test_hosts_that_breed_return_on_time_from_a_deep_trough(build):
    # A cull takes S to e^-199 by t = 1. The reciprocal of S has a linear equation, before and after.
    paper = build("S' = S*(1 - S) - 200*step(1 - t)*S; I' = -I", "I", "", "S: 1, I: 1")
    times = np.array([0, 1, 100, 200, 5000])
    reciprocal = (1 + 1 / 199) * math.exp(199) - 1 / 199
    exact = 1 / (1 + (reciprocal - 1) * np.exp(1.0 - times[1:]))
    assert solved(paper, times)[1:, 0] == approx(exact, rel=1e-5, abs=0)


def test_a_lockdown_holds_the_infected_at_its_threshold(build):
    equations = "S' = -b*S*I/1000; I' = b*S*I/1000 - 0.2*I"
    paper = build(equations, "I", "", "S: 999, I: 1", "let: {b: 0.5*(1 - 0.8*step(I - 50))}", "t_end: 200")
    data = epirepro.simulate(paper, paths=1)
    for (s, i), accuracy in ((data.ode.values.T, 1e-6), (data.sample_paths[0].values.T, 1e-2)):
        sliding = (s < 890) & (s > 410)
        assert i[sliding] == approx(50, rel=accuracy)
        assert np.polyfit(data.time[sliding], s[sliding], 1)[0] == approx(-10, rel=10 * accuracy)
        assert i[-1] + s[-1] - 400 * math.log(s[-1]) == approx(450 - 400 * math.log(400), rel=accuracy)


def test_doses_stop_when_nobody_is_left_and_then_take_the_newborn(build):
    data = epirepro.simulate(build("S' = 2 - v*step(S); V' = v*step(S)", "", "v: 20", "S: 90, V: 0"), paths=1)
    assert data.ode.sel(time=2.5).values == approx([45, 50])
    assert data.ode[-1].values == approx([0, 110], abs=1e-6)
    assert data.final_state[0].values == approx([0, 110], abs=0.05)
    assert data.ode.min() >= 0


def test_an_ode_that_goes_negative_says_so(build):
    paper = build("S' = -0.0003*S*I - 20; I' = 0.0003*S*I - 0.2*I", "I", "", "S: 990, I: 10", "", "t_end: 100")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        data = epirepro.simulate(paper, paths=1)
    assert any("the ODE of scenario 'only' goes negative" in str(warning.message) for warning in caught)
    assert "S is negative by t = 4" in data.attrs["ode_warning"]


def test_an_infected_state_may_pass_zero(build):
    assert solved(build("I' = -1", "I", "", "I: 1"), [0, 0.5, 3])[:, 0] == approx([1, 0.5, -2])


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("X' = X^2", r"past t = (1|0\.9999\d*): X grows without bound"),
        ("X' = sqrt(2 - t)", "the rate of X is not a number"),
        ("X' = -1/X", r"past t = 0\.(5|4999\d*): X changes too abruptly.*division by zero"),
    ],
)
def test_a_failure_names_its_cause(build, equation, cause):
    with pytest.raises(SimulationError, match=cause):
        solved(build(equation, "", "", "X: 1"), [0, 3])


def test_a_root_takes_its_state_to_zero_and_no_further(build):
    times = np.linspace(0, 5, 11)
    exact = np.maximum(1 - times / 2, 0) ** 2
    assert solved(build("I' = -sqrt(I)", "I", "", "I: 1"), times).ravel() == approx(exact, abs=1e-8)


def test_paths_that_fail_as_the_ode_does_name_its_cause(build):
    with pytest.raises(SimulationError, match=r"past t = (1|0\.9999\d*): X grows without bound"):
        epirepro.simulate(build("X' = X^2", "", "", "X: 1"), paths=1)


def test_paths_that_return_from_the_floor_say_so(build):
    paper = build("I' = switch(t, -200, 5, 100)*I", "I", "", "I: 1")
    with pytest.warns(UserWarning, match="held at 1e-250 and then rose again"):
        epirepro.simulate(paper, paths=1)
