"""Schedules as callers state them: by stream name, as a table, or in a file."""

from __future__ import annotations

import os
from collections.abc import Container, Mapping
from typing import Any, NamedTuple

from . import _values as values
from ._errors import Error

REQUIRED_COLUMNS = ("stream", "frame", "time")


class Stated(NamedTuple):
    """A schedule in the problem's order of streams, and the names in it that the problem lacks."""

    times: list[list[int]]
    routes: list[str]
    unknown: list[str]


class RoutedTimes(dict[str, list[int]]):
    """The times of some or all streams, which bring their `routes` along."""

    routes: dict[str, str]

    @classmethod
    def of(cls, times: dict[str, list[int]], routes: dict[str, str]) -> RoutedTimes:
        schedule = cls(times)
        schedule.routes = routes
        return schedule


def files_of(schedule: object, routes: object) -> tuple[bytes, bytes]:
    """The schedule's path, and that of TSNKit's ROUTE file: the given one, or that beside an OFFSET file."""
    path = values.path("the schedule", schedule)
    folder, file = os.path.split(path)
    before, offset, after = file.rpartition(b"OFFSET")
    beside = os.path.join(folder, before + b"ROUTE" + after)
    if routes is None and offset and os.path.exists(beside):
        return path, beside
    return path, values.path_or_empty("the routes of a schedule in a file", routes)


def times_by_name(schedule: Mapping[Any, Any]) -> dict[str, list[int]]:
    times = {}
    for key, own in schedule.items():
        name = values.name("a stream's name", key)
        if name in times:
            raise Error(f"the schedule names stream {name!r} twice")
        what = f"a time of stream {name!r}"
        frames = values.listed(f"the times of stream {name!r}", own) if values.is_list(own) else [own]
        times[name] = [values.whole(what, time) for time in frames]
    return times


def routes_by_name(routes: object, nodes: Container[str]) -> dict[str, str]:
    if not isinstance(routes, Mapping):
        raise values.refusal("the routes", "a mapping from stream names", routes)
    return {
        values.name("a stream's name", key): values.route(f"the route of stream {key!r}", route, nodes)
        for key, route in routes.items() if not values.is_blank(route)
    }


def is_table(schedule: Mapping[Any, Any], names: list[str]) -> bool:
    """Streams may be called as the columns are, but then their times are no names."""
    if not all(column in schedule for column in REQUIRED_COLUMNS):
        return False
    cells = schedule["stream"]
    return "stream" not in names or (values.is_list(cells) and any(isinstance(cell, str) for cell in cells))


def read_table(table: Mapping[Any, Any], nodes: Container[str]) -> RoutedTimes:
    """The times and routes in the columns of a schedule, whose rows may come in any order."""
    if set(table) - {"route", "copy"} != set(REQUIRED_COLUMNS):
        wanted = "stream, frame, time and perhaps route and copy"
        raise values.refusal("a schedule's columns", wanted, list(table))
    columns = {key: values.listed(f"column {key!r}", column) for key, column in table.items()}
    for optional in ("route", "copy"):
        columns.setdefault(optional, [None] * len(columns["stream"]))
    if len({len(column) for column in columns.values()}) > 1:
        raise Error("the schedule's columns differ in length")

    frames: dict[str, dict[int, int]] = {}
    routes = {}
    rows = zip(*(columns[key] for key in (*REQUIRED_COLUMNS, "route", "copy")))
    for stream, frame, time, route, copy in rows:
        name = values.name("a stream's name", stream)
        if copy_number := values.whole_or_none(f"a copy of stream {name!r}", copy):
            name = f"{name} (copy {copy_number})"
        number = values.whole(f"a frame of stream {name!r}", frame)
        if number in frames.setdefault(name, {}):
            raise Error(f"stream {name!r} has two rows for frame {number}")
        frames[name][number] = values.whole(f"a time of stream {name!r}", time)
        if not values.is_blank(route):
            if number != 0:
                raise Error(f"the route of stream {name!r} belongs on its row for frame 0 only")
            routes[name] = values.route(f"the route of stream {name!r}", route, nodes)

    for name, own in frames.items():
        if sorted(own) != list(range(len(own))):
            raise values.refusal(f"the list of frames of stream {name!r}", "0, 1, 2 and so on", sorted(own))
    times = {name: [time for _, time in sorted(own.items())] for name, own in frames.items()}
    return RoutedTimes.of(times, routes)


def columns_of_frame(frame: Any, names: Container[str]) -> dict[Any, list[Any]]:
    table = {column: list(frame[column]) for column in frame.columns}
    for column in {"stream", "route"} & set(table):
        table[column] = [cell if str(cell) in names else values.unguarded(cell) for cell in table[column]]
    return table


def in_order(names: list[str], nodes: Container[str], schedule: Any, routes: object) -> Stated:
    """A mapping or table, for the problem with these streams. `routes` overrule the schedule's own."""
    known = set(names)
    if values.is_data_frame(schedule):
        schedule = read_table(columns_of_frame(schedule, known), nodes)
    elif not isinstance(schedule, Mapping):
        raise values.refusal("a schedule", "a Solution, a mapping from names, a table or a path", schedule)
    elif is_table(schedule, names):
        schedule = read_table(schedule, nodes)
    times = times_by_name(schedule)
    own_routes = routes_by_name(schedule.routes, nodes) if isinstance(schedule, RoutedTimes) else {}
    if routes is not None:
        own_routes.update(routes_by_name(routes, nodes))
    return Stated(
        times=[times.get(name, []) for name in names],
        routes=[own_routes.get(name, "") for name in names] if own_routes else [],
        unknown=[name for name in dict.fromkeys([*times, *own_routes]) if name not in known],
    )
