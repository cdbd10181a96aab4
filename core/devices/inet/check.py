#!/usr/bin/env python3
"""Holds INET's results against the planned.csv that lies beside this script.

Exits with 0 if every frame arrived as planned, with 1 if one did not, and with 2 if a file is of no use.
"""
import argparse
import csv
import heapq
import re
import sys
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
VECTOR = re.compile(r"vector (\d+) \w+\.(\S+)\.macLayer (\w+):latency:vector ETV")
TIME_LIMIT = re.compile(r'config sim-time-limit "?([\d.e+-]+) ?([mun]?s)"?')
MOST_SHOWN = 20

# A listener's port, and the flow that a stream is in the simulation.
Place = tuple[str, str]


class Frame(NamedTuple):
    """Times are nanoseconds. A planned frame may take up to `rounding` less than its latency."""

    sent: int
    latency: int
    rounding: int = 0


class Results(NamedTuple):
    end: int
    frames: dict[Place, list[Frame]]


def read_results(path: Path) -> Results:
    end = None
    frames: dict[Place, list[Frame]] = defaultdict(list)
    vectors = {}
    with path.open(encoding="utf-8", errors="replace") as lines:
        for line in map(str.strip, lines):
            if end is None and (limit := TIME_LIMIT.fullmatch(line)):
                end = round(Decimal(limit[1]) * NANOSECONDS[limit[2]])
            elif vector := VECTOR.fullmatch(line):
                vectors[vector[1]] = frames[vector[2], vector[3]]
            elif (cells := line.split()) and cells[0] in vectors:
                arrival, latency = (Decimal(cell) * NANOSECONDS["s"] for cell in cells[2:])
                vectors[cells[0]].append(Frame(round(arrival - latency), round(latency)))
    if end is None:
        raise ValueError("it is no vector file of a run with a sim-time-limit in s, ms, us or ns")
    return Results(end, frames)


def read_plan(path: Path) -> dict[Place, list[dict[str, str]]]:
    plan = defaultdict(list)
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            plan[row["port"], row["flow"]].append(row)
    return plan


def frames_of(row: dict[str, str], end: int) -> Iterator[Frame]:
    for sent in range(int(row["time"]), end + 1, int(row["cycle"])):
        yield Frame(sent, int(row["latency"]), int(row["rounding"]))


def first_fault(planned: list[Frame], arrived: list[Frame], end: int) -> Optional[str]:
    """Frames that were still on their way at the end are not missed."""
    by_time = {frame.sent: frame for frame in arrived}
    if len(by_time) < len(arrived):
        return "a frame arrived twice"
    for frame in planned:
        seen = by_time.pop(frame.sent, None)
        if seen is None and frame.sent + frame.latency < end:
            return f"the frame of {frame.sent} ns did not arrive"
        if seen is not None and not frame.latency - frame.rounding <= seen.latency <= frame.latency:
            return f"the frame of {frame.sent} ns took {seen.latency} ns in place of {frame.latency} ns"
    return f"a frame was sent at {min(by_time)} ns, which is not in the plan" if by_time else None


def check(path: Path, plan: dict[Place, list[dict[str, str]]]) -> bool:
    end, frames = read_results(path)
    faults = []
    for place, rows in plan.items():
        planned = list(heapq.merge(*(frames_of(row, end) for row in rows)))
        if fault := first_fault(planned, frames[place], end):
            faults.append(f"stream {rows[0]['stream']!r} to {rows[0]['listener']!r}: {fault}")
    if faults:
        print(f"{path}: not as planned at {len(faults)} of the streams' {len(plan)} listeners")
        print(*faults[:MOST_SHOWN], sep="\n")
        return False
    arrivals = sum(len(frames[place]) for place in plan)
    if arrivals == 0:
        raise ValueError("the run ended before any scheduled frame was due")
    others = sum(len(seen) for (_, flow), seen in frames.items() if flow == "bestEffort")
    print(f"{path}: all {arrivals} arrivals in {end / 1e6:g} ms are as planned, "
          f"beside {others} best-effort frames")
    if unseen := sum(not frames[place] for place in plan):
        print(f"the run was too short for {unseen} of the streams' {len(plan)} listeners to get a frame")
    return True


def main() -> int:
    folder = Path(sys.argv[0]).parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="*", type=Path, help="vector files; default: results/*.vec")
    paths = parser.parse_args().results or sorted(folder.glob("results/*.vec"))
    if not paths:
        parser.error(f"{folder / 'results'} has no .vec file; `inet -u Cmdenv` writes one if frames arrive")
    path = folder / "planned.csv"
    all_agree = True
    try:
        plan = read_plan(path)
        for path in paths:
            all_agree &= check(path, plan)
    except (OSError, ValueError, KeyError, ArithmeticError, csv.Error) as error:
        print(f"{path}: cannot be checked: {error}", file=sys.stderr)
        return 2
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
