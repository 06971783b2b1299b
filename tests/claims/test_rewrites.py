"""A rewrite that keeps the truth of each claim keeps its verdict. `python -m rewrites` tries all on every file."""

from itertools import cycle

import pytest
from answers import score
from rewrites import KNOWN, REWRITES, compare, judge_file, rewrite_file
from rewrites.command import LOST_LIMIT


@pytest.fixture(scope="module")
def original():
    path = next(path for path in KNOWN if path.stem == "capacity")
    return path, judge_file(path)


@pytest.mark.parametrize("name", REWRITES)
def test_each_rewrite_keeps_the_verdicts_on_one_model(name, original, tmp_path):
    path, before = original
    comparison = compare(before, judge_file(rewrite_file(name, path, tmp_path)))
    assert comparison.decided >= 4
    assert comparison.reversed + comparison.lost + comparison.objections == []


@pytest.mark.known
def test_the_known_suite_with_the_rewrites_taken_in_turn(tmp_path):
    """The suite itself may leave 3 % open, and the rewrites may lose as many again."""
    result = score([rewrite_file(name, path, tmp_path) for path, name in zip(KNOWN, cycle(REWRITES))], seed=2)
    assert result.claims >= 500
    assert result.faults == []
    assert len(result.open) < 2 * LOST_LIMIT * result.claims, result.open
