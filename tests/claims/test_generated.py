"""A small sample of generated models, with claims that a simulation of its own labels. See `tests/generated/`."""

import pytest
from generated import generate, judge_files, passes, totals


@pytest.mark.known
def test_generated_claims_get_no_wrong_verdict_and_few_stay_open(tmp_path):
    results = list(judge_files(generate(seed=1, claims=200, folder=tmp_path)))
    assert len(results) >= 200
    assert passes(results), [totals(results), *(str(result) for result in results if result.outcome != "right")]
