"""Waits for a call of the library, which runs on a thread of its own."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TypeVar

from . import _core

Result = TypeVar("Result")

# Python runs its signal handlers between two waits.
SECONDS_PER_WAIT = 0.05

# A cancelled solve ends its child processes within some 50 ms. Verifying a large schedule that was just found
# can take far longer, and is not worth waiting for.
SECONDS_TO_WIND_UP = 2.0


def finish(job: _core.Job[Result]) -> Result:
    """The job's result. If a signal handler raises an exception, the job is left to end by itself."""
    while not job.wait(SECONDS_PER_WAIT):
        pass
    return job.take()


def finish_or_cancel(start: Callable[[], _core.Job[Result]], stop: threading.Event | None = None) -> Result:
    """Starts a solve, and cancels it if `stop` is set or if a signal handler raises an exception."""
    job = None
    try:
        job = start()
        while not job.wait(SECONDS_PER_WAIT):
            if stop is not None and stop.is_set():
                job.cancel()
        return job.take()
    finally:
        if job is not None:
            job.cancel()
            job.wait(SECONDS_TO_WIND_UP)
