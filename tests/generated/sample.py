"""Fill a folder with the paper files of a seed."""

import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import yaml

from .paper import CLAIMS_PER_PAPER, paper_text


@contextmanager
def mapper(processes: int) -> Iterator[Callable]:
    """Give a `map` that works in this process, or in several."""
    if processes == 1:
        yield map
        return
    with ProcessPoolExecutor(processes, mp_context=get_context("spawn")) as pool:
        yield pool.map


def claim_ids(path: Path) -> list[str]:
    return [claim["id"] for claim in yaml.safe_load(path.read_text(encoding="utf-8"))["claims"]]


def write_paper(folder: Path, seed: int, number: int) -> Path:
    """Write a paper file unless it is there already. An interrupted run leaves no half-written one."""
    path = folder / f"seed{seed}_{number:04}.yaml"
    if not path.exists():
        draft = path.with_suffix(".part")
        draft.write_text(paper_text(seed, number), encoding="utf-8")
        draft.replace(path)
    return path


def generate(seed: int, claims: int, folder: Path | str, processes: int = 1) -> list[Path]:
    """Return the first paper files of a seed that hold at least so many claims, writing those that are missing."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    numbers = itertools.count()
    paths = []
    missing = claims
    with mapper(processes) as apply:
        while missing > 0:
            batch = itertools.islice(numbers, max(1, missing // CLAIMS_PER_PAPER))
            for path in apply(partial(write_paper, folder, seed), batch):
                count = len(claim_ids(path))
                missing -= count
                if count:
                    paths.append(path)
    return paths
