"""How time and memory grow with paths, steps and groups: `python benchmarks/growth.py`."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from common import engine, hardware, interleaved, ratio, workload

import epirepro


def command(*arguments: str, cache: str | None = None) -> tuple[float, float]:
    """The seconds and peak MiB of `epirepro simulate`."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"EPIREPRO_CACHE": cache} if cache else {})
        line = [sys.executable, "-m", "epirepro", "simulate", *arguments, "--out", f"{folder}/run.nc"]
        start = time.perf_counter()
        process = subprocess.Popen(line, env=environment, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        assert status == 0, line
        return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    print(hardware())
    cases = {
        "base": engine(workload("splitting"), 2048),
        "paths": engine(workload("splitting"), 20_480),
        "steps": engine(workload("splitting", 0.001), 2048),
    }
    seconds = interleaved(cases, 3)
    for name in ("paths", "steps"):
        print(f"Ten times the {name}: {ratio(seconds[name], seconds['base']):.1f} times the time")
    for paths in (10_000, 100_000, 1_000_000):
        elapsed, memory = command("wang", "--scenario", "low_contact", "--paths", str(paths))
        print(f"{paths:>9,} paths of 4,000 steps, the whole command: {elapsed:.1f} s, {memory:.0f} MiB")

    with tempfile.TemporaryDirectory() as empty:
        elapsed, _ = command("lamei", "--scenario", "eight_groups", "--set", "n=50", "--paths", "1", cache=empty)
    print(f"50 groups with an empty kernel cache, the whole command: {elapsed:.1f} s")
    paper, groups = epirepro.load("lamei"), (12, 25, 50)
    scenarios = {n: epirepro.override(paper, {"n": n}, "eight_groups").scenario("eight_groups") for n in groups}
    seconds = interleaved({str(n): engine(scenario, 256) for n, scenario in scenarios.items()}, 3)
    for n in groups:
        growth = f"{ratio(seconds[str(n)], seconds['12']):.1f} times 12 groups, where n² gives {(n / 12) ** 2:.1f}"
        print(f"{n} groups: {statistics.median(seconds[str(n)]):.2f} s, {growth}")


if __name__ == "__main__":
    main()
