"""Streams and links as callers state them, and as a problem describes them.

Programs unpack these tuples, so each keeps its length. Fields that came later are attributes beside it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

from ._values import Quantity, Route

Record = TypeVar("Record")


def with_attributes(record: Record, attributes: dict[str, Any]) -> Record:
    vars(record).update(attributes)
    return record


class WithAttributes:
    """Lets the attributes beside a named tuple last through `_replace`, and shows them."""

    def _replace(self: Any, **changes: Any) -> Any:
        later = {field: changes.pop(field) for field in vars(self) if field in changes}
        replaced = super()._replace(**changes)  # type: ignore[misc]
        return with_attributes(replaced, {**vars(self), **later})

    def _asdict(self) -> dict[str, Any]:
        return {**super()._asdict(), **vars(self)}  # type: ignore[misc]

    def __repr__(self) -> str:
        fields = ", ".join(f"{field}={value!r}" for field, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"


class ChainStreamTuple(NamedTuple):
    name: str
    src: int
    dst: int
    period: int
    jitter: int | None = None


class ChainStream(WithAttributes, ChainStreamTuple):
    """A stream of the slot model. Switches count from 1, times are in slots, and None bounds no jitter."""

    weight: int = 1

    def __new__(
        cls, name: str, src: int, dst: int, period: int, jitter: int | None = None, *, weight: int = 1
    ) -> ChainStream:
        fields: Any = name, src, dst, period, jitter
        return with_attributes(tuple.__new__(cls, fields), {"weight": weight})


class LinkTuple(NamedTuple):
    src: str | int
    dst: str | int
    bits_per_second: int = 1_000_000_000
    processing: int = 0
    propagation: int = 0
    header_bytes: int | None = None
    forwards: bool | None = None


class Link(WithAttributes, LinkTuple):
    """One direction of a cable in the timed model. Times are in nanoseconds, or have a unit as in "2 us".

    The far end spends `processing`, and cuts through after `header_bytes` if those are given. `forwards` says
    whether it is a switch, which by default it is if it has two or more neighbours. The near end has `q_num`
    queues.
    """

    q_num: int = 8

    def __new__(
        cls, src: str | int, dst: str | int, bits_per_second: int | str = 1_000_000_000,
        processing: Quantity = 0, propagation: Quantity = 0, header_bytes: int | str | None = None,
        forwards: bool | None = None, *, q_num: int = 8,
    ) -> Link:
        fields: Any = src, dst, bits_per_second, processing, propagation, header_bytes, forwards
        return with_attributes(tuple.__new__(cls, fields), {"q_num": q_num})


class StreamTuple(NamedTuple):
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


class Stream(WithAttributes, StreamTuple):
    """A stream of the timed model. Its fields mean what the columns of a stream file mean.

    `dst` is one listener or a list of them. `size` is in bytes and times are in nanoseconds, unless they have
    a unit as in "1 ms". `route` is a list of nodes, or is spelt "a>s>b" or "a>s|s>b".
    """

    priority: int | None = None
    weight: int = 1

    def __new__(
        cls, name: str | int, src: str | int, dst: str | int | Sequence[str | int], size: int | str,
        period: Quantity, deadline: Quantity | None = None, jitter: Quantity = 0, route: Route = "",
        earliest: Quantity | None = None, latest: Quantity | None = None, due: Quantity | None = None,
        burst: int = 1, *, priority: int | None = None, weight: int = 1,
    ) -> Stream:
        fields: Any = name, src, dst, size, period, deadline, jitter, route, earliest, latest, due, burst
        return with_attributes(tuple.__new__(cls, fields), {"priority": priority, "weight": weight})


class Hop(NamedTuple):
    """A frame holds `link` for `length`, from `start` after its injection."""

    link: str
    start: int
    length: int


class ProfileTuple(NamedTuple):
    name: str
    talker: str
    listeners: tuple[str, ...]
    period: int
    jitter: int
    offsets: range
    footprint: tuple[Hop, ...]


class Profile(WithAttributes, ProfileTuple):
    """What a scheduler must know of a stream of either model, on its kept, given or shortest route.

    `jitter` is the most that is allowed. `offsets` are the times of frame 0 that a strictly periodic schedule
    need try, and `footprint` holds the links that each frame takes. Each further column of the stream file is
    an attribute, of which the slot model sets only `weight`.
    """

    size: int | None = None
    deadline: int | None = None
    route: str = ""
    earliest: int | None = None
    latest: int | None = None
    due: int | None = None
    burst: int = 1
    priority: int | None = None
    weight: int = 1


class Inspection(NamedTuple):
    """The two tables of `nowait inspect`, each as columns for `pandas.DataFrame`."""

    streams: dict[str, list[Any]]
    links: dict[str, list[Any]]
