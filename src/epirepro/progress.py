"""Long work: how many processors it may use, and a progress bar that appears on a terminal only."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def progress_bar(description: str, total: int | None, hidden: bool = False) -> Iterator[Callable[[int], None]]:
    """Yield a function that advances the bar. With no `total` the bar only shows that work goes on."""
    if hidden or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console  # only a terminal needs Rich, which is slow to import
    from rich.markup import escape
    from rich.progress import Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
    # Lines that are printed meanwhile to the same terminal go above the bar.
    console, is_shared = Console(stderr=True, soft_wrap=True), sys.stdout.isatty()
    with Progress(*columns, console=console, transient=True, redirect_stdout=is_shared) as bar:
        task = bar.add_task(escape(description), total=total)
        yield lambda count: bar.advance(task, count)
