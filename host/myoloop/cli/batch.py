"""Long work on the command line: a progress bar, and several jobs at once."""

import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from myoloop import progress
from myoshared.errors import MyoloopError

QUIET_S = 1.0  # work that is over by then shows no bar
MAX_WORKERS = 8

_Result = TypeVar("_Result")


@contextmanager
def bar() -> Iterator[None]:
    """Show what the work inside reports, if the errors go to a terminal."""
    start, shown = time.monotonic(), list[Any]()

    def show(doing: str, share: float) -> None:
        if not shown and sys.stderr.isatty() and time.monotonic() - start >= QUIET_S:
            from rich.console import Console
            from rich.progress import Progress

            columns = Progress.get_default_columns()[:3]
            display = Progress(
                *columns,
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=sys.stdout.isatty(),
            )
            shown.append(stack.enter_context(display))
            display.add_task(doing, total=1)
        for display in shown:
            display.update(display.task_ids[0], description=doing, completed=share)

    with ExitStack() as stack, progress.listening(show):
        yield


def each(
    jobs: Sequence[Callable[[], _Result]], workers: int | None
) -> Iterator[_Result | Exception]:
    """What each job returns or raises, in order. Jobs must pickle, to reach other processes."""
    workers = min(workers or min(os.cpu_count() or 1, MAX_WORKERS), len(jobs))
    if workers == 1:
        yield from map(_outcome, jobs)
        return
    from concurrent.futures.process import BrokenProcessPool

    done = 0
    while done < len(jobs):
        try:
            for outcome in _pooled(jobs, range(done, len(jobs)), workers):
                done += 1
                yield outcome
        except BrokenProcessPool:
            # A process that dies takes the pool with it. Alone, a job shows if it is to blame.
            try:
                yield from _pooled(jobs, range(done, done + 1), 1)
            except BrokenProcessPool:
                yield MyoloopError("its process died, perhaps for lack of memory")
            done += 1


def _outcome(job: Callable[[], _Result]) -> _Result | Exception:
    try:
        return job()
    except Exception as error:  # whatever one file does, the others go on
        return error


def _pooled(
    jobs: Sequence[Callable[[], _Result]], which: range, workers: int
) -> Iterator[_Result | Exception]:
    from concurrent.futures import ProcessPoolExecutor, wait
    from multiprocessing import get_context

    pool = ProcessPoolExecutor(workers, get_context("spawn"))
    try:
        futures = [pool.submit(_outcome, jobs[index]) for index in which]
        for future in futures:
            while wait([future], 0.2).not_done:
                done = which.start + sum(other.done() for other in futures)
                progress.report(f"{done} of {len(jobs)} files", done / len(jobs))
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)
