"""Streams and links as callers state them, and as a problem describes them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from . import _values as values
from ._errors import Error


class ChainStream(NamedTuple):
    """A stream of the slot model. Switches count from 1, times are in slots, and None bounds no jitter."""

    name: str
    src: int
    dst: int
    period: int
    jitter: int | None = None


class Link(NamedTuple):
    """One direction of a cable in the timed model. Times are in nanoseconds.

    The far end spends `processing`, and cuts through after `header_bytes` if those are given. `forwards` says
    whether it is a switch, which by default it is if it has two or more neighbours.
    """

    src: str | int
    dst: str | int
    bits_per_second: int = 1_000_000_000
    processing: int = 0
    propagation: int = 0
    header_bytes: int | None = None
    forwards: bool | None = None


class Stream(NamedTuple):
    """A stream of the timed model. Its fields mean what the columns of a stream file mean.

    `dst` is one listener or a list of them, `size` is in bytes, and times are in nanoseconds. `route` is
    spelt "a>s>b" or "a>s|s>b".
    """

    name: str | int
    src: str | int
    dst: str | int | Sequence[str | int]
    size: int
    period: int
    deadline: int | None = None
    jitter: int = 0
    route: str = ""
    earliest: int | None = None
    latest: int | None = None
    due: int | None = None
    burst: int = 1


class Hop(NamedTuple):
    """A frame holds `link` for `length`, from `start` after its injection."""

    link: str
    start: int
    length: int


class Profile(NamedTuple):
    """What a scheduler must know of a stream of either model, on its kept, given or shortest route.

    `jitter` is the most that is allowed. `offsets` are the times of frame 0 that a strictly periodic schedule
    need try, and `footprint` holds the links that each frame takes.
    """

    name: str
    talker: str
    listeners: tuple[str, ...]
    period: int
    jitter: int
    offsets: range
    footprint: tuple[Hop, ...]


Record = TypeVar("Record", ChainStream, Link, Stream)


def chain_stream_row(stream: ChainStream) -> tuple[object, ...]:
    return (
        values.name("the name", stream.name),
        values.whole("src", stream.src, values.UINT32),
        values.whole("dst", stream.dst, values.UINT32),
        values.whole("the period", stream.period),
        values.whole_or_none("the jitter", stream.jitter),
    )


def link_row(link: Link) -> tuple[object, ...]:
    return (
        values.name("src", link.src),
        values.name("dst", link.dst),
        values.whole("bits_per_second", link.bits_per_second),
        values.whole("the processing", link.processing),
        values.whole("the propagation", link.propagation),
        values.whole_or_none("header_bytes", link.header_bytes),
        None if link.forwards is None else values.flag("forwards", link.forwards),
    )


def stream_row(stream: Stream) -> tuple[object, ...]:
    listeners = values.listed("dst", stream.dst) if values.is_list(stream.dst) else [stream.dst]
    return (
        values.name("the name", stream.name),
        values.name("src", stream.src),
        [values.name("dst", listener) for listener in listeners],
        values.whole("the size", stream.size),
        values.whole("the period", stream.period),
        values.whole_or_none("the deadline", stream.deadline),
        values.whole("the jitter", stream.jitter),
        values.text("the route", stream.route),
        values.whole_or_none("earliest", stream.earliest),
        values.whole_or_none("latest", stream.latest),
        values.whole_or_none("due", stream.due),
        values.whole("the burst", stream.burst),
    )


def record_of(kind: type[Record], given: Any) -> Record:
    """The record that a tuple or a mapping states. A blank field takes its default."""
    if isinstance(given, Mapping):
        fields = dict(given)
        # Files call the name's column "stream".
        if "stream" in fields and "name" in kind._fields and "name" not in fields:
            fields["name"] = fields.pop("stream")
        for field in fields:
            if field not in kind._fields:
                raise Error(f"unknown field {field!r}; the fields are {', '.join(kind._fields)}")
    else:
        cells = given if isinstance(given, tuple) else values.listed("a row", given)
        if len(cells) > len(kind._fields):
            raise Error(f"it has {len(cells)} values, but the fields are {', '.join(kind._fields)}")
        fields = dict(zip(kind._fields, cells))
    stated = {field: value for field, value in fields.items() if not values.is_blank(value)}
    try:
        return kind(**stated)
    except TypeError:
        missing = [field for field in kind._fields if field not in {**kind._field_defaults, **stated}]
        raise Error(f"it lacks {', '.join(missing)}") from None


def rows_of(
    what: str, given: Any, kind: type[Record], row_of: Callable[[Record], tuple[object, ...]]
) -> list[tuple[object, ...]]:
    """The library's rows for a list of records or a data frame. An error names the row."""
    records: Iterable[Any] = given.to_dict("records") if values.is_data_frame(given) else given
    rows = []
    for index, record in enumerate(values.listed(what, records)):
        try:
            rows.append(row_of(record_of(kind, record)))
        except Error as error:
            raise Error(f"{what}[{index}]: {error}") from None
    return rows
