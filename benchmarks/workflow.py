"""The whole workflow, with no results and an empty kernel cache: `python benchmarks/workflow.py`."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from common import hardware


def timed(*arguments: str, **environment: str) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "epirepro", *arguments]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    print(hardware())
    for arguments in (["--help"], ["check", "wang"]):
        print(f"epirepro {' '.join(arguments)}: {min(timed(*arguments) for _ in range(5)):.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        for label in ("Cold", "Again, with nothing to do"):
            print(f"{label}: {timed('run', '--out', folder, '--cores', '8', EPIREPRO_CACHE=f'{folder}/cache'):.0f} s")
        seconds: Counter[str] = Counter()
        for log in Path(folder, "results", "logs").glob("*/*/*.log"):
            if found := re.search(r"imports ([\d.]+) s, work ([\d.]+) s", log.read_text()):
                seconds["imports"] += float(found[1])
                seconds[log.parent.name] += float(found[2])
    for stage, spent in seconds.most_common():
        print(f"{stage:15}{spent:6.1f} s {spent / seconds.total():5.0%}")


if __name__ == "__main__":
    main()
