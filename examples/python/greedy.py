"""A scheduler of your own: first fit, for both models.

Pass the function `greedy` to `nowait.compare`, or give `nowait compare --external` the command
`greedy.py {instance} {schedule} {network}`.
"""

from __future__ import annotations

import math
import sys
from collections import defaultdict

import nowait

# Per link, the start, length and period of each window that is taken.
Taken = dict[str, list[tuple[int, int, int]]]


def wait_of(stream: nowait.Profile, offset: int, taken: Taken) -> int | None:
    """How much later the stream must leave to clear a window that it meets. 0 if it meets none."""
    wait = 0
    for hop in stream.footprint:
        for start, length, period in taken[hop.link]:
            # Two repeating windows stay apart if they do so modulo the gcd of their periods.
            step = math.gcd(stream.period, period)
            if hop.length + length > step:
                return None
            behind = (offset + wait + hop.start - start) % step
            if not length <= behind <= step - hop.length:
                wait += (length - behind) % step
    return wait


def first_free_offset(stream: nowait.Profile, taken: Taken) -> int | None:
    """Jumps over busy time, so the work depends on the windows and not on the length of the period."""
    offset, tick = stream.offsets.start, stream.offsets.step
    while offset < stream.offsets.stop:
        wait = wait_of(stream, offset, taken)
        if wait is None:
            return None
        if wait == 0:
            return offset
        offset += (wait + tick - 1) // tick * tick
    return None


def greedy(problem: nowait.Problem) -> dict[str, list[int]] | None:
    """Short periods go first, and each stream takes the first offset at which all its links are free."""
    taken: Taken = defaultdict(list)
    times = {}
    for stream in sorted(problem.streams, key=lambda stream: stream.period):
        offset = first_free_offset(stream, taken)
        if offset is None or any(hop.length > stream.period for hop in stream.footprint):
            return None
        times[stream.name] = [offset]
        for hop in stream.footprint:
            taken[hop.link].append((offset + hop.start, hop.length, stream.period))
    return times


def main(instance: str, schedule: str, network: str = "") -> int:
    # {network} is an empty word for an instance that is one file.
    problem = nowait.Problem.read(instance, topology=network or None)
    times = greedy(problem)
    if times is None:
        return 3  # Giving up proves nothing, so the answer is "unknown".
    problem.write_schedule(schedule, times)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
