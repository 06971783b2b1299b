"""Ensembles: what decides a path, the statistics, failures, and generated kernels."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from epirepro.compiled import cache, generate
from epirepro.errors import InputError, SimulationError
from epirepro.model.build import model_of
from epirepro.paper.loading import paper_from_excerpt, with_values
from epirepro.simulation import engine
from epirepro.simulation.ensemble import merge, run_ensemble, run_of, shard_of
from epirepro.simulation.grid import Grid
from epirepro.simulation.schemes import SCHEMES


@pytest.fixture
def stiff(bundled):
    """Chen's Example 1 with a step so long that paths take substeps at different times."""
    return run_of(bundled["chen"].scenario("example_1").with_settings(t_end=20, dt=0.02, burn_in=5), 3)


def same(one, other):
    for name in ("final", "average", "kept", "clipped", "held", "refined"):
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name), name)
    np.testing.assert_array_equal(one.moments.mean_and_sd(), other.moments.mean_and_sd())


def test_results_are_identical_on_one_and_two_threads(stiff):
    single = run_ensemble(stiff, range(700), 200)
    assert single.refined > 0
    same(single, run_ensemble(stiff, range(700), 200, threads=2))


@pytest.mark.parametrize("paths", [70, 1500])
def test_shards_merge_to_the_result_of_one_job(stiff, paths):
    shards = [run_ensemble(stiff, shard_of(paths, shard, 4), 500) for shard in range(4)]
    same(run_ensemble(stiff, range(paths), 500), merge(shards))


def test_a_path_does_not_depend_on_the_other_paths(stiff):
    many = run_ensemble(stiff, range(200)).final
    for count in (1, 5, 65):
        np.testing.assert_array_equal(run_ensemble(stiff, range(count)).final, many[:count])
    assert len(np.unique(many[:, 0])) == 200


def test_seed_and_scenario_each_change_the_paths(bundled):
    scenario = bundled["chen"].scenario("example_2")
    runs = (run_of(scenario, 1), run_of(scenario, 2), run_of(replace(scenario, name="other"), 1))
    assert len({run_ensemble(run, range(1)).final[0, 0] for run in runs}) == 3


@pytest.mark.parametrize("paths", [1, 100, 333])
def test_accumulated_statistics_equal_those_of_the_whole_paths(stiff, paths):
    result = run_ensemble(stiff, range(paths), paths)
    mean, sd = result.moments.mean_and_sd()
    np.testing.assert_allclose(mean, result.kept.mean(axis=2), rtol=1e-12)
    np.testing.assert_allclose(sd, result.kept.std(axis=2, ddof=min(1, paths - 1)), rtol=1e-11)
    np.testing.assert_array_equal(result.final, result.kept[-1].T)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_time_average_leaves_out_the_burn_in(paper_of, scheme):
    scenario = paper_of(f"""
        model: {{equations: [dX/dt = 2]}}
        initial: {{X: 1}}
        scenarios: {{s: {{t_end: 10, dt: 0.001, burn_in: 4, scheme: {scheme}}}}}
    """).scenario()
    assert run_ensemble(run_of(scenario, 1), range(1)).average[0, 0] == pytest.approx(1 + 2 * 7, rel=1e-11)


def test_memory_does_not_grow_with_paths_times_steps(bundled):
    def peak(paths, dt):
        run = run_of(bundled["wang"].scenario("table_2").with_settings(t_end=100, dt=dt), 1)
        run_ensemble(run, range(1))
        tracemalloc.start()
        run_ensemble(run, range(paths), 64)
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    stored = 2 * 5 * 8 * (6400 - 640)
    assert peak(6400, 0.02)[0] - peak(640, 0.1)[0] < stored + 1_000_000


def test_a_decayed_state_is_held_above_zero_and_reported(paper_of):
    scenario = paper_of("""
        model: {equations: [dX = -X dt + 0.1*X dB, dY = -Y dt]}
        initial: {X: 1, Y: 0}
        scenarios: {s: {t_end: 1000, dt: 0.05}}
    """).scenario()
    result = run_ensemble(run_of(scenario, 1), range(10))
    assert result.final.tolist() == [[1e-250, 0]] * 10
    assert result.held.tolist() == [10, 0]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(("equation", "time"), [("X^2", r"1(\.0\d*)?"), ("-sqrt(2 - t)*X", r"2(\.0\d*)?")])
def test_a_path_that_is_not_finite_stops_the_run_with_state_time_and_remedy(paper_of, scheme, equation, time):
    scenario = paper_of(f"""
        model: {{equations: [dA = -A dt + 0.1*A dB, dX/dt = {equation}]}}
        initial: {{A: 1, X: 1}}
        scenarios: {{s: {{t_end: 3, dt: 0.001, scheme: {scheme}}}}}
    """).scenario()
    with pytest.raises(
        SimulationError, match=rf"state 'X' became infinite or NaN at t = {time} in path 0; use a smaller dt"
    ):
        run_ensemble(run_of(scenario, 1), range(200), threads=2)


def test_a_model_far_too_stiff_for_its_step_is_refused(paper_of):
    scenario = paper_of("""
        model: {equations: [dX/dt = -20000*X + Y, dY/dt = -Y/1000]}
        initial: {X: 1, Y: 1e-300}
        scenarios: {s: {t_end: 100000, dt: 1}}
    """).scenario()
    with pytest.raises(SimulationError, match="too stiff for their step"):
        run_ensemble(run_of(scenario, 1), range(1))


def test_work_past_the_limit_is_refused(stiff):
    with pytest.raises(InputError, match="paths times steps"):
        run_ensemble(replace(stiff, grid=Grid.over(1e6, 0.01, 0, 10)), range(10**6))


def test_grid_keeps_the_step_that_was_asked_for():
    grid = Grid.over(76, 0.1, 38, 1000)
    assert (grid.step, grid.steps, grid.times[3], grid.times[grid.burn_in_mark]) == (0.1, 760, 0.3, 38)
    assert Grid.over(1, 0.3, 0, 1000).step == 0.25
    awkward = Grid.over(10007, 1, 0, 1000)
    assert awkward.times[-1] == 10007
    assert len(awkward.marks) <= 1001


def expressions(leaves):
    def grow(inner):
        pairs = st.sampled_from(
            [
                "({} + {})",
                "({} - {})",
                "{}*{}",
                "{}/(1 + ({})^2)",
                "min({}, {})",
                "max({}, {})",
                "(1 + abs({}))^tanh({})",
            ]
        )
        singles = st.sampled_from(
            [
                "sqrt(1 + ({})^2)",
                "exp(sin({}))",
                "log(2 + cos({}))",
                "cbrt(2 + tanh({}))",
                "(-{})^3",
                "step({} - 0.123)",
                "floor({}/7.77 + 0.0123)",
                "(2 + abs({}))^-1.5",
            ]
        )
        return st.builds(str.format, pairs, inner, inner) | st.builds(str.format, singles, inner)

    return st.recursive(st.sampled_from(leaves), grow, max_leaves=6)


@pytest.mark.parametrize("written_out", [10**6, 0])
@settings(max_examples=12, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(expressions(["X", "Y", "a", "b", "t", "2", "0.37"]), min_size=4, max_size=4))
def test_generated_kernels_agree_with_direct_evaluation(monkeypatch, written_out, parts):
    """One Euler step, against the interpreter that evaluates claims, which uses no SymPy and generates no code."""
    monkeypatch.setattr(generate, "WRITTEN_OUT", written_out)
    engine.kernels.cache_clear()
    equations = [f"dX = ({parts[0]}) dt + ({parts[1]}) dB", f"dY = ({parts[2]}) dt + ({parts[3]}) dB", "dW = 1 dB"]
    document = {
        "model": {"signed": ["X", "Y", "W"], "equations": equations},
        "parameters": {"a": "1.3", "b": "-0.4"},
        "initial": {"X": "0.8", "Y": "-1.7", "W": "0"},
        "scenarios": {"s": {"t_end": "0.5", "dt": "0.5", "scheme": "euler"}},
    }
    scenario = paper_from_excerpt("random", document).scenario()
    run = run_of(scenario, 1)
    x, y, w = run_ensemble(replace(run, grid=replace(run.grid, start=0.9, breaks=np.empty(0))), range(8)).final.T
    scope = scenario.scope({"X": 0.8, "Y": -1.7, "W": 0}, 0.9 + 0.5e-6)
    f, g, h, k = (scenario.number(part, scope) for part in parts)
    np.testing.assert_allclose([x, y], [0.8 + f / 2 + g * w, -1.7 + h / 2 + k * w], rtol=1e-11, atol=1e-11)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_tabled_kernels_give_the_paths_of_written_out_ones(bundled, monkeypatch, scheme):
    paper = with_values(bundled["lamei"], {"n": 5, "beta_C[2,3]": 0.3, "theta[4]": 0.2}, ["example_2"])
    run, finals = run_of(paper.scenario("example_2").with_settings(t_end=2, scheme=scheme), 1), []
    for written_out in (0, 10**6):
        monkeypatch.setattr(generate, "WRITTEN_OUT", written_out)
        engine.kernels.cache_clear()
        finals.append(run_ensemble(run, range(64)).final)
    engine.kernels.cache_clear()
    np.testing.assert_allclose(*finals, rtol=1e-11)


def test_source_does_not_grow_with_the_number_of_groups(bundled):
    def lines(groups):
        system = model_of(bundled["lamei"].scenario("example_2").with_values({"n": groups})).system
        return generate.generate(SCHEMES["splitting"].step(system).drift).text.count("\n")

    assert lines(24) < 1.5 * lines(8)


def test_no_name_from_the_file_reaches_generated_source(paper_of):
    scenario = paper_of("""
        model: {equations: [dimport = -exec*import dt + os*import dBsystem]}
        parameters: {exec: 1, os: 0.1}
        initial: {import: 1}
        scenarios: {s: {t_end: 1}}
    """).scenario()
    source = generate.generate(SCHEMES["milstein"].step(model_of(scenario).system).noise).text
    assert not any(word in source for word in ("import", "exec", "os", "system"))
    assert run_ensemble(run_of(scenario, 1), range(1)).final[0, 0] > 0


@pytest.mark.parametrize(
    "damage", [lambda code: code[:-9], lambda code: code[:50] + b"\xff" * 9 + code[59:], lambda _: b""]
)
def test_a_damaged_kernel_is_compiled_again_and_never_run(tmp_path, damage):
    path, code = tmp_path / "a.kernel", b"machine code" * 9
    cache._code(path, lambda: code)
    assert cache._code(path, lambda: b"not needed") == code
    path.write_bytes(damage(path.read_bytes()))
    assert cache._code(path, lambda: b"new") == b"new"
