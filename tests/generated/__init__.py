"""Random epidemic models with labelled claims, to test the judge on models that nobody chose.

    PYTHONPATH=tests python -m generated --seed 1 --claims 2000 --processes 2 --out FOLDER

`structures` and `noises` draw a model. `program`, `kernel` and `simulation` integrate it, with no code from the
product. `long_run` and the modules of claims label what is clear, with ids that start with `T_` if true and `F_` if
false. `paper` and `sample` write the files, and `verdicts` judges them. Files that are in the folder already are
kept, so empty it after a change to this package.
"""

from .sample import generate
from .verdicts import Result, judge_file, judge_files, passes, totals

__all__ = ["Result", "generate", "judge_file", "judge_files", "passes", "totals"]
