"""Rewrites of a paper file that change the truth of no claim, and so should change no verdict.

Run `PYTHONPATH=tests python -m rewrites --help` for the command that tries them all.
"""

from rewrites.catalogue import REWRITES
from rewrites.files import KNOWN, rewrite_file
from rewrites.verdicts import Comparison, Verdict, compare, judge_file

__all__ = ["KNOWN", "REWRITES", "Comparison", "Verdict", "compare", "judge_file", "rewrite_file"]
