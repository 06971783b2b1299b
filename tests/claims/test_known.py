"""Claims with known answers, which each file derives in its comments."""

from pathlib import Path

import pytest
from answers import score

import epirepro

FOLDER = Path(__file__).parent
FILES = sorted(FOLDER.glob("known/*.yaml"))
MOST_INCONCLUSIVE = 0.03

#: The claims of `traps/` that must stay open, with the reason. Every other one must be decided.
OPEN_TRAPS = {
    "clipped_reservoir T_dies": "boundary_rule",
    "closed_with_noise_on_infected F_d": "not_settled",
    "closed_with_passing_noise F_b": "no_method",
    "growing_host_noisy_regime F_persists": "not_settled",
    "held_at_the_floor F_share": "solver",
    "noise_grows_with_heavy_hosts T_a": "heavy_tail",
    "noise_repels_from_rest F_a": "solver",
    "noise_repels_from_zero F_b": "no_method",
    "rough_noise_absorbs F_d": "quasi_stationary",
    "two_wells T_pers_left": "not_settled",
    "two_wells T_pers_right": "not_settled",
    "two_wells T_mean_y": "not_settled",
    "unsigned_ou T_dies": "boundary_rule",
    "unsigned_ou F_persists": "boundary_rule",
    "vectors_lost_by_chance T_a": "quasi_stationary",
    "vectors_lost_by_chance F_b": "quasi_stationary",
    "window_clipping T_at": "boundary_rule",
    "window_clipping T_window": "boundary_rule",
}
TRAPS = [path for path in sorted(FOLDER.glob("traps/*.yaml")) if path.stem != "index_ignored"]


@pytest.mark.known
@pytest.mark.parametrize("path", FILES[::5], ids=lambda path: path.stem)
def test_no_wrong_verdict(path):
    result = score([path])
    assert result.faults == []
    assert len(result.open) <= max(2, result.claims // 4), result.open


@pytest.mark.parametrize(
    "seed", [pytest.param(1, marks=pytest.mark.known), *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3))]
)
def test_the_whole_suite_has_no_wrong_verdict_and_few_open_ones(seed):
    result = score(FILES, seed)
    print(f"seed {seed}: {result.claims} claims, {len(result.faults)} wrong, {len(result.open)} inconclusive")
    assert result.claims >= 517
    assert result.faults == []
    assert len(result.open) <= MOST_INCONCLUSIVE * result.claims, result.open


@pytest.mark.known
@pytest.mark.filterwarnings("ignore:.*model.signed")
@pytest.mark.parametrize("path", TRAPS, ids=lambda path: path.stem)
def test_a_trap_for_a_judge_that_is_local_short_sighted_or_lax(path):
    result = score([path])
    assert result.faults == []
    assert result.open == {name: reason for name, reason in OPEN_TRAPS.items() if name.split()[0] == path.stem}


def test_an_index_on_a_derived_number_is_refused():
    with pytest.raises(epirepro.InputError, match=r"model\.R0.* index"):
        epirepro.load(FOLDER / "traps/index_ignored.yaml")


def test_a_state_that_its_noise_takes_below_zero_gets_a_warning():
    with pytest.warns(UserWarning, match=r"\bz\b.*model\.signed"):
        epirepro.load(FOLDER / "traps/unsigned_ou.yaml")


def test_all_the_digits_that_another_program_printed_are_reproduced(paper_of):
    paper = paper_of(
        """
        model: {equations: [dX = -a*X dt]}
        parameters: {a: 0.040909090909090902}
        initial: {X: 1}
        scenarios: {only: {t_end: 1}}
        claims:
          - {id: last_bit, quantity: a, printed: "0.04090909090909091"}
          - {id: twelfth_digit, quantity: a, printed: "0.04090909090929091"}
        """
    )
    assert epirepro.judge(paper).verdict.tolist() == ["reproduced", "differs"]
