"""Theorems with known answers, written without sight of the search.

A file's name starts with its form of conclusion.
"""

from collections import Counter
from pathlib import Path

import pytest

import epirepro
from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import judge_claims
from epirepro.claims.search.paper_file import paper_file

FILES = sorted((Path(__file__).parent / "theorems").glob("*.yaml"))
FORMS = ("converges", "global", "invariant", "mean", "periodic", "stability", "stationary", "strains")
#: These run with `make test-known`, and the others, which take minutes more, with `make test-slow`.
QUICK = {
    *("converges_sivs", "converges_treatment"),
    *("global_explosion", "global_jumps", "global_regimes", "global_within_host_ou"),
    *("invariant_delay", "invariant_jumps", "invariant_regimes"),
    *("mean_sir_delay", "mean_sir_vaccination"),
    *("periodic_sis", "periodic_sis_standard"),
    *("stability_media_delay", "stability_saturated"),
    *("stationary_siqr_jumps", "stationary_sis"),
    *("strains_saturated", "strains_superinfection"),
}
#: The theorems that stay open. Every other one must be decided.
OPEN = {
    "global_delay": {"F_delayed_loss", "F_delayed_noise"},
    "invariant_sirs_saturated": {"T_invariant_ode_floor"},
    "mean_sirs_delay": {"T_mean_exact_delay"},
    "stability_sirs_delay": {"T_stability_short_immunity", "T_stability_any_delay"},
}
#: Here a jump from the start itself makes a state negative, so the message that refuses the file shows the failure.
REFUSED = {("global_jumps", "F_second_moment_only")}


def test_each_form_has_three_true_theorems_and_three_with_a_slip_among_the_quick_files():
    quick = [path for path in FILES if path.stem in QUICK]
    assert len(quick) == len(QUICK)
    found = Counter(
        (path.stem.partition("_")[0], claim.id[0]) for path in quick for claim in epirepro.load(path).document.claims
    )
    assert [(form, truth) for form in FORMS for truth in "TF" if found[form, truth] < 3] == []


@pytest.mark.parametrize(
    "path",
    [pytest.param(path, marks=pytest.mark.known if path.stem in QUICK else pytest.mark.slow) for path in FILES],
    ids=lambda path: path.stem,
)
def test_no_verdict_is_wrong_and_each_counterexample_is_a_paper_that_shows_it(path, write_paper):
    paper = epirepro.load(path)
    for name, outcome in judge_claims(paper, Evidence(1)).items():
        right = "supported" if name.startswith("T_") else "contradicted"
        assert outcome.verdict == ("inconclusive" if name in OPEN.get(path.stem, ()) else right), outcome.note
        if (path.stem, name) in REFUSED:
            with pytest.raises(epirepro.InputError, match="a jump must not make a state negative"):
                epirepro.load(write_paper(paper_file(paper, outcome.attachment)))
        elif outcome.verdict == "contradicted":
            verdicts = (
                epirepro.judge(write_paper(paper_file(paper, outcome.attachment)), seed=2).set_index("id").verdict
            )
            assert verdicts["conclusion"] == "contradicted", name
            assert set(verdicts.drop("conclusion")) <= {"supported"}, name
