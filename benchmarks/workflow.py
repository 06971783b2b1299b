"""The time to a verdict, side by side with another checkout: `python benchmarks/workflow.py OTHER [--rounds N]`.

`git worktree add ../before main` makes such a checkout. Both sides use this environment's libraries, and each runs its
own bundled papers, examples and template.
"""

import argparse
import compileall
import os
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from common import hardware, ratio

_PARTS = ("src", "workflow", "profiles", "config", "examples")
_EDIT, _JUDGE = "One edit of the template", "`epirepro judge` on the template"


class Side:
    """A copy of a checkout with its bytecode, as after an install, and the seconds that each case has taken."""

    def __init__(self, checkout: Path, folder: Path) -> None:
        self.folder = folder
        for part in _PARTS:
            shutil.copytree(checkout / part, folder / "checkout" / part)
        shutil.copy(checkout / "Snakefile", folder / "checkout")
        compileall.compile_dir(folder / "checkout" / "src", quiet=1)
        self.wall: dict[str, list[float]] = defaultdict(list)
        self.processor: dict[str, list[float]] = defaultdict(list)

    def run(self, *arguments: str, case: str = "", cache: str = "cache") -> str:
        variables = {"PYTHONPATH": str(self.folder / "checkout" / "src"), "EPIREPRO_CACHE": str(self.folder / cache)}
        command = [sys.executable, "-m", "epirepro", *arguments]
        start, used = time.perf_counter(), _processor_time()
        done = subprocess.run(command, cwd=self.folder, env=os.environ | variables, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"epirepro {' '.join(arguments)} failed in {self.folder.name}:\n{done.stdout}{done.stderr}")
        self._record(case, start, used)
        return done.stdout

    def whole(self) -> None:
        """From no results and an empty kernel cache."""
        shutil.rmtree(self.folder / "all", ignore_errors=True)
        for case in ("The whole workflow", "Again, with nothing to do"):
            self.run("run", "--out", "all", "--cores", "8", case=case, cache="all/cache")

    def examples(self, case: str = "") -> None:
        """Judge every example. The times are added up."""
        start, used = time.perf_counter(), _processor_time()
        for path in sorted((self.folder / "checkout" / "examples").glob("*.yaml")):
            self.run("judge", str(path))
        self._record(case, start, used)

    def _record(self, case: str, start: float, used: float) -> None:
        if case:
            self.wall[case].append(time.perf_counter() - start)
            self.processor[case].append(_processor_time() - used)

    def start_template(self) -> None:
        self.run("new", "small")
        self.run("run", "small.yaml", "--out", "small")

    def edit(self) -> None:
        """Add a digit to the transmission rate, on which every scenario and claim depends."""
        path = self.folder / "small.yaml"
        text, count = re.subn(r"(?m)^( +beta: \d+\.\d+)", r"\g<1>01", path.read_text(encoding="utf-8"), count=1)
        assert count, "the template has no line for beta"
        path.write_text(text, encoding="utf-8")
        self.run("run", "small.yaml", "--out", "small", case=_EDIT)

    def stages(self) -> Counter[str]:
        seconds: Counter[str] = Counter()
        for log in (self.folder / "all" / "results" / "logs").glob("*/*/*.log"):
            if found := re.search(r"imports ([\d.]+) s, work ([\d.]+) s", log.read_text()):
                seconds["imports"] += float(found[1])
                seconds[log.parent.name] += float(found[2])
        return seconds


def _processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the checkout to compare with")
    parser.add_argument(
        "--rounds", type=int, default=3, help="of the workflow and the examples; 0 times only the template"
    )
    options = parser.parse_args()
    if not (options.other / "Snakefile").is_file():
        parser.error(f"{options.other} is not a checkout of epirepro")
    if data := os.environ.get("EPIREPRO_DATA"):
        os.environ["EPIREPRO_DATA"] = str(Path(data).resolve())
    print(hardware())
    with tempfile.TemporaryDirectory() as folder:
        this, other = Side(Path(__file__).parents[1], Path(folder, "this")), Side(options.other, Path(folder, "other"))
        for side in (this, other):
            side.start_template()
            side.examples()
        for _ in range(5):
            this.edit()
            other.edit()
            this.run("judge", "small.yaml", case=_JUDGE)
        for number in range(options.rounds):
            for side in (other, this) if number % 2 else (this, other):
                side.whole()
                side.examples("`epirepro judge` on the examples")
        _print(this, other)


def _print(this: Side, other: Side) -> None:
    print(f"{'':34}{'this':>9}{'other':>9}{'ratio':>7}  ratio of processor time")
    for case, seconds in this.wall.items():
        against = _EDIT if case == _JUDGE else case
        times = f"{statistics.median(seconds):7.1f} s{statistics.median(other.wall[against]):7.1f} s"
        wall, used = ratio(seconds, other.wall[against]), ratio(this.processor[case], other.processor[against])
        print(f"{case:34}{times}{wall:7.2f}{used:6.2f}" + ("  against the other's edit" if case == _JUDGE else ""))
    mine, theirs = this.stages(), other.stages()
    for stage, _ in (mine + theirs).most_common():
        print(f"{stage:34}{mine[stage]:7.1f} s{theirs[stage]:7.1f} s")


if __name__ == "__main__":
    main()
