"""Runs work in a forked process, which can be killed whatever the work does."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, NoReturn

from . import _core

LONGEST_PAUSE = 0.01


class Ended(NamedTuple):
    # Such as "exit code 3" or "Segmentation fault".
    how: str
    is_out_of_time: bool
    seconds: float
    # Resident memory, which includes the interpreter and all that it held at the fork.
    peak_bytes: int


def flush_standard_streams() -> None:
    for stream in sys.stdout, sys.stderr:
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()


def be_the_child(work: Callable[[], None]) -> NoReturn:
    """Never returns to the caller's code, and runs none of its exit handlers."""
    try:
        os.setpgid(0, 0)
        _core.end_with_parent()
        work()
        flush_standard_streams()
    finally:
        os._exit(0)


def has_ended(child: int) -> bool:
    """Leaves it a zombie, so that its number stays its own until its group has been killed."""
    try:
        return os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None
    except ChildProcessError:  # The host ignores SIGCHLD.
        return True


def kill_and_reap(child: int) -> tuple[str, int]:
    """Kills the child and all that it has started. Says how it ended, and its peak of memory."""
    with suppress(ProcessLookupError):
        os.killpg(child, signal.SIGKILL)
    try:
        _, status, usage = os.wait4(child, 0)
    except ChildProcessError:
        return "an unknown exit code", 0
    code = os.waitstatus_to_exitcode(status)
    return f"exit code {code}" if code >= 0 else str(signal.strsignal(-code)), usage.ru_maxrss * 1024


def run_forked(work: Callable[[], None], is_overdue: Callable[[float], bool]) -> Ended:
    """`is_overdue` is asked again and again, with the seconds that have passed."""
    flush_standard_streams()
    start = time.perf_counter()
    child = os.fork()
    if child == 0:
        be_the_child(work)
    is_out_of_time = False
    try:
        # Both processes make the group, so that it exists whichever runs first.
        with suppress(OSError):
            os.setpgid(child, child)
        while not has_ended(child) and not is_out_of_time:
            seconds = time.perf_counter() - start
            time.sleep(min(seconds / 10, LONGEST_PAUSE))
            is_out_of_time = is_overdue(seconds)
        seconds = time.perf_counter() - start
    finally:
        how, peak_bytes = kill_and_reap(child)
    return Ended(how, is_out_of_time, seconds, peak_bytes)
