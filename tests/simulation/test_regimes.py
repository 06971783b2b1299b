"""Markov switching against exact laws and thresholds. A statistical check fails once in 15,000."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from estimation import simulated_exponent
from pytest import approx
from scipy.linalg import expm

import epirepro
from epirepro.exponents.invasions import lyapunov_exponent
from epirepro.results.shards import read_shard, write_shard
from epirepro.simulation.ensemble import merge, run_ensemble, run_of, shard_of

CHAIN = "regimes: {r: {generator: Q, start: 2}}"
Q = np.array([[-1.0, 0.7, 0.3], [0.5, -0.5, 0], [2, 1, -3]])


def near_mean(samples, expected):
    return abs(samples.mean() - expected) < 4 * samples.std() / np.sqrt(samples.size)


def test_the_chain_and_a_switching_linear_equation_have_their_exact_moments(build):
    a, s = np.array([-1, 0.2, 0.8]), np.array([0.1, 0.4, 0.2])
    values = f"a: {a.tolist()}, s: {s.tolist()}, Q: {Q.tolist()}"
    paper = build("dX = a[r]*X dt + s[r]*X dB", "", values, "X: 1", CHAIN, "t_end: 2, dt: 0.05")
    ensemble = run_ensemble(run_of(paper.scenario(), 1), range(40_000), keep=40_000)
    for regime in range(3):
        assert near_mean(ensemble.regimes[-1] == regime, expm(2 * Q)[1, regime])
    assert near_mean(ensemble.final, expm(2 * (Q + np.diag(a)))[1].sum())
    assert near_mean(ensemble.final**2, expm(2 * (Q + np.diag(2 * a + s**2)))[1].sum())


def test_switches_come_at_their_exact_times_whatever_the_step(build):
    scenario = build("dT = r dt", "", f"Q: {Q.tolist()}", "T: 0", CHAIN, "t_end: 2").scenario()
    coarse, fine = (run_ensemble(run_of(scenario.with_settings(dt=dt), 1), range(200)).final for dt in (2, 0.001))
    assert coarse == approx(fine, rel=1e-10)
    assert len(np.unique(coarse)) > 100


def test_two_chains_are_independent_and_the_rate_of_jumps_may_switch(build):
    extra = "regimes: {r: {generator: Q}, s: {generator: P}}; jumps: {N: {rate: 'r*nu[s]', compensated: false}}"
    values = "Q: [[-1, 1], [3, -3]], P: [[-2, 2], [2, -2]], nu: [0, 4]"
    scenario = build("dX = dN", "", values, "X: 0", extra, "t_end: 20, dt: 1").scenario()
    kept = run_ensemble(run_of(scenario, 1), range(4000), keep=4000).kept
    assert scenario.number("mean(r, mean(s, r*nu[s]))") == approx(1.25 * 2)
    assert near_mean(kept[20, 0] - kept[10, 0], 10 * 1.25 * 2)


@pytest.mark.parametrize("relief", [0.9, 4])
def test_threshold_of_the_switching_sis_model(build, relief):
    """Gray, Greenhalgh, Mao and Pan (2012)."""
    values = f"beta: [0.1, 0.6], gamma: [0.25, 0.2], Q: [[-0.6, 0.6], [{relief}, -{relief}]]"
    paper = build("dI = (beta[r]*(1 - I) - gamma[r])*I dt", "I", values, "I: 0.1", CHAIN, "t_end: 1000, dt: 0.1")
    shares, analysis = np.array([relief, 0.6]) / (relief + 0.6), epirepro.analyse(paper)
    rate = shares @ [-0.15, 0.4]
    assert analysis["R0"] == approx(shares @ [0.1, 0.6] / (shares @ [0.25, 0.2]))
    assert (analysis["lyapunov_exponent"]["value"], analysis["lyapunov_exponent"]["method"]) == (approx(rate), "exact")
    data = epirepro.simulate(paper, paths=256)
    assert set(np.unique(data.sample_regimes)) == {1, 2}
    if rate > 0:
        assert data.final_state.min() > 1e-3
    else:
        late = run_ensemble(run_of(paper.scenario(), 1), range(256), keep=256).kept[[500, 1000], 0]
        assert near_mean(np.diff(np.log(late), axis=0) / 500, rate)


def test_two_regimes_that_each_kill_a_two_stage_infection_sustain_it_together(build):
    equations = "dE = (b[r]*(1 - E - I)*I - E) dt; dI = (k[r]*E - I) dt"
    values = "b: [4, 0.1], k: [0.1, 4], q: 2, Q: [[-q, q], [q, -q]]"
    paper = build(equations, "E, I", values, "E: 0.001, I: 0.001", CHAIN, "t_end: 100, dt: 0.02")
    scenario = paper.scenario()
    assert lyapunov_exponent(scenario.with_values({"q": 0}), 1).value == approx(np.sqrt(0.4) - 1)
    found = lyapunov_exponent(scenario, 1)
    # Independently: products of the exact flows over exponential spells.
    random, u, total = np.random.default_rng(1), np.ones((2000, 2)), np.zeros((2, 2000))
    for spell in range(420):
        (b, k), time = [(4, 0.1), (0.1, 4)][spell % 2], random.exponential(0.5, 2000)
        turn = np.sqrt(b * k) * time[:, None]
        u = np.cosh(turn) * u + np.sinh(turn) * u[:, ::-1] * np.sqrt([b / k, k / b])
        total += (spell >= 20) * np.array([np.log(u.sum(axis=1)) - time, time])
        u /= u.sum(axis=1, keepdims=True)
    assert found.value > 0.4 and found.basis == "numerical"
    assert near_mean(total[0] - found.value * total[1], 0)
    estimate = simulated_exponent(scenario, 1)
    assert abs(estimate.value - found.value) < 4 * estimate.standard_error < 0.01
    assert epirepro.simulate(paper, paths=64).time_average.min() > 0.05
    # Slow switching kills it, although the averaged rates are the same.
    assert lyapunov_exponent(scenario.with_values({"q": 0.05}), 1).value < 0
    assert "no threshold" in epirepro.analyse(paper)["notes"]["R0"]


def test_a_population_that_switches_has_an_exact_exponent_and_no_r0(build):
    equations = "dS = (A[r] - S - b[r]*S*I) dt + 0.2*S dB; dI = (b[r]*S - 2)*I dt"
    paper = build(equations, "I", "A: [1, 3], b: [0.5, 1.5], Q: [[-1, 1], [1, -1]]", "S: 1, I: 1", CHAIN)
    # The means of S in the two regimes solve 0 = A - m + (other - m), so they are 5/3 and 7/3.
    exact = (0.5 * 5 / 3 + 1.5 * 7 / 3) / 2 - 2
    analysis = epirepro.analyse(paper)
    assert (analysis["lyapunov_exponent"]["value"], analysis["R0"]) == (approx(exact, abs=1e-10), None)
    estimate = simulated_exponent(paper.scenario(), 1)
    assert abs(estimate.value - exact) < 4 * estimate.standard_error < 0.08


@pytest.fixture(params=["S", "S(t - 0.35)"])
def everything(build, request):
    equations = f"dS = (1 - b[r]*S*I - S) dt + 0.2*S dB1; dI = (b[r]*{request.param} - 1)*I dt + s*S*I dB2 + u*I dN"
    jumps = "jumps: {N: {rate: 3, compensated: true, mark: u, law: beta, arguments: [2, 5]}}"
    values = "b: [1, 3], s: 0.3, Q: [[-1, 1], [2, -2]]"
    return build(equations, "I", values, "S: 1, I: 0.1", f"{CHAIN}; {jumps}", "t_end: 1000, dt: 0.1").scenario()


def test_a_path_depends_on_neither_threads_nor_shards_nor_other_paths(everything, tmp_path):
    run = run_of(everything, 1)
    whole, shards = run_ensemble(run, range(150), keep=150), []
    for shard in range(2):
        write_shard(run_ensemble(run, shard_of(150, shard, 2), keep=150, threads=2), tmp_path / "shard")
        shards.append(read_shard(tmp_path / "shard"))
    few = run_ensemble(run, range(3), keep=3)
    for name in ("kept", "regimes", "average"):
        assert np.array_equal(getattr(merge(shards), name), getattr(whole, name))
    assert np.array_equal(few.kept, whole.kept[..., :3])


def test_paths_may_have_parameters_of_their_own(everything):
    runs = [run_of(everything.with_values({"Q[1,2]": rate, "s": rate / 10}), 1) for rate in (1, 4)]
    parameters = np.array([runs[k % 2].parameters for k in range(8)])
    mixed = replace(runs[0], system=replace(runs[0].system, own_parameters=True), parameters=parameters)
    found = run_ensemble(mixed, range(8)).final
    for k, run in enumerate(runs):
        assert found[k::2] == approx(run_ensemble(run, range(8)).final[k::2], rel=1e-9)


def test_a_figure_shades_the_spells_of_the_path_that_it_draws():
    paper = epirepro.load(Path(__file__).parents[2] / "examples" / "regimes.yaml")
    axes, data = epirepro.draw(paper, paths=8).axes[0], epirepro.simulate(paper, "long_spells", paths=8)
    first, second = ([path.vertices[:2, 0] for path in c.get_paths()] for c in axes.collections if c.get_zorder() == 0)
    inside = np.any([(data.time.values >= start) & (data.time.values <= end) for start, end in second], axis=0)
    assert len(first) > 1 and (inside == (data.sample_regimes[0] == 2)).all()
