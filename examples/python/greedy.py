"""A scheduler of your own, for `nowait compare --external`: greedy.py INSTANCE SCHEDULE [TOPOLOGY]."""

import math
import sys

import nowait

problem = nowait.Problem.read(sys.argv[1], topology=sys.argv[3] if len(sys.argv) > 3 else None)
taken: dict[str, list[tuple[int, int, int]]] = {}  # Per link, the start, length and period of each window.
times = {}


def is_free(hop: nowait.Hop, start: int, period: int) -> bool:
    """Two repeating windows stay apart if they do so modulo the greatest common divisor of their periods."""
    return all(length <= (start - other) % (step := math.gcd(period, other_period)) <= step - hop.length
               for other, length, other_period in taken.get(hop.link, []))


# Short periods go first, and each stream takes the first offset at which all its links are free.
for stream in sorted(problem.streams, key=lambda stream: stream.period):
    for offset in stream.offsets:
        if all(is_free(hop, offset + hop.start, stream.period) for hop in stream.footprint):
            break
    else:
        sys.exit(3)  # Giving up proves nothing, so the answer is "unknown".
    times[stream.name] = [offset]
    for hop in stream.footprint:
        taken.setdefault(hop.link, []).append((offset + hop.start, hop.length, stream.period))

problem.write_schedule(sys.argv[2], times)
