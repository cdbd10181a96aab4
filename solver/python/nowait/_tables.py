"""Turns a caller's rows into the columns of a stream file or a topology, for the library's readers."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any, NamedTuple

from . import _values as values
from ._errors import Error
from ._records import ChainStream, Link, Profile, Stream

Row = dict[str, Any]
Columns = dict[str, list[Any]]

# The fields that a file calls otherwise.
COLUMN_OF = {"name": "stream", "processing": "t_proc", "propagation": "t_prop", "header_bytes": "header"}

# A header under which the library's reader may find a link's rate, which then needs no default.
STATES_RATE = re.compile(r"((link|line|port|bit|data)[ _-]?)?(speed|rate)(?![a-z])", re.IGNORECASE)


class Kind(NamedTuple):
    """What the rows of one table are."""

    # The fields of a tuple, and how many of the first are required.
    fields: tuple[str, ...]
    required: int
    # The further fields that a mapping may have.
    further: tuple[str, ...]
    # The columns that a table without rows has.
    header: tuple[str, ...]
    cells: Callable[[Row, Container[str]], Row]


def plain_cell(column: str, value: Any) -> Any:
    """For a column that this module knows nothing of. The library's reader judges it."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return str(value)
    return float(value) if isinstance(value, float) else values.text(column, str(value))


def chain_stream_cells(row: Row, _: Container[str]) -> Row:
    cells: Row = {}
    for column, value in row.items():
        if column == "stream":
            cells[column] = values.name("the name", value)
        elif column in ("src", "dst"):
            cells[column] = values.quantity(column, value, values.UINT32)
        elif column in ("period", "jitter", "weight"):
            cells[column] = values.quantity(f"the {column}", value)
        else:
            cells[column] = plain_cell(column, value)
    return cells


def stream_cells(row: Row, nodes: Container[str]) -> Row:
    cells: Row = {}
    for column, value in row.items():
        if column == "stream":
            cells[column] = values.name("the name", value)
        elif column == "dst" and not values.is_node(value, nodes):
            cells[column] = [values.node(column, one, nodes) for one in values.listed(column, value)]
        elif column in ("src", "dst"):
            cells[column] = values.node(column, value, nodes)
        elif column == "route":
            cells[column] = values.route("the route", value, nodes)
        elif column in Stream._fields or column in ("priority", "weight", "redundancy", "min_size"):
            cells[column] = values.quantity(f"the {column}", value)
        else:
            cells[column] = plain_cell(column, value)
    return cells


def link_cells(row: Row, _: Container[str]) -> Row:
    cells: Row = {}
    if "src" in row and "dst" in row and "link" not in row:
        cells["link"] = [values.name(end, row.pop(end)) for end in ("src", "dst")]
    if "bits_per_second" in row and "rate" in row:
        raise Error("it has both a rate and bits_per_second")
    is_link = "link" in cells or ("link" in row and "from" not in row)
    if "bits_per_second" in row or (is_link and not any(map(STATES_RATE.match, row))):
        rate = values.quantity("bits_per_second", row.pop("bits_per_second", 1_000_000_000))
        cells["rate"] = f"{rate} bit/s" if str(rate)[-1].isdigit() else rate
    for column, value in row.items():
        if column == "link" and values.is_list(value):
            cells[column] = [values.name("an end of the link", end) for end in values.listed(column, value)]
        elif column == "forwards" and not isinstance(value, str):
            cells[column] = values.flag(column, bool(value) if value in (0, 1) else value)
        elif column in ("t_proc", "t_prop") and isinstance(value, numbers.Integral) and 0 < int(value) < 100:
            # In a file, so small a bare number draws a warning.
            cells[column] = f"{values.quantity(column, value)} ns"
        elif column in ("t_proc", "t_prop", "header", "q_num", "entries"):
            cells[column] = values.quantity(column, value)
        else:
            cells[column] = plain_cell(column, value)
    return cells


CHAIN_STREAMS = Kind(ChainStream._fields, 4, ("stream", "weight"), ("stream", "src", "dst", "period"),
                     chain_stream_cells)
STREAMS = Kind(Stream._fields, 5, ("stream", "priority", "weight", "redundancy", "min_size"),
               ("stream", "src", "dst", "size", "period"), stream_cells)
LINKS = Kind(Link._fields, 2, ("link", "q_num", "rate", "t_proc", "t_prop", "header", "entries", "device"),
             ("link", "rate", "forwards"), link_cells)


def fields_of_profile(profile: Profile, kind: Kind) -> Row:
    fields = {"name": profile.name, "period": profile.period, "jitter": profile.jitter, **vars(profile)}
    fields.pop("copy", None)
    if kind is CHAIN_STREAMS:
        return {**fields, "src": profile.talker, "dst": profile.listeners[0]}
    return {**fields, "src": profile.talker, "dst": list(profile.listeners)}


def fields_of(given: Any, kind: Kind) -> Row:
    """What a tuple or a mapping states. As with keywords, a field that is unknown or lacking is an error."""
    if isinstance(given, Profile):
        given = fields_of_profile(given, kind)
    if isinstance(given, Mapping):
        fields = dict(given)
    else:
        cells = given if isinstance(given, tuple) else values.listed("a row", given)
        if len(cells) > len(kind.fields):
            raise Error(f"it has {len(cells)} values, but the fields are {', '.join(kind.fields)}")
        fields = dict(zip(kind.fields, cells))
        if isinstance(given, (ChainStream, Link, Stream)):
            fields.update(vars(given))
    for field in fields:
        if field not in kind.fields and field not in kind.further:
            raise Error(f"unknown field {field!r}; the fields are {', '.join(kind.fields + kind.further)}")
    missing = [
        field for field in kind.fields[:kind.required]
        if values.is_blank(fields.get(field, fields.get(COLUMN_OF.get(field, "link"))))
    ]
    if missing:
        raise Error(f"it lacks {', '.join(missing)}")
    return fields


def by_column(fields: Mapping[Any, Any]) -> Row:
    """The cells that are not blank, under a file's names for them."""
    row = {}
    for field, value in fields.items():
        column = COLUMN_OF.get(field, field)
        if not values.is_blank(value):
            row[str(field if column in fields else column)] = value
    return row


def rows_of_table(what: str, given: Any) -> list[Row]:
    """Of a data frame, or of a mapping from the names of columns to their cells."""
    if values.is_data_frame(given):
        # In a header with a unit, case tells Mb/s from MB/s.
        headers = [str(column).strip() for column in given.columns]
        names = [header.lower() if header.isidentifier() else header for header in headers]
        if len(set(names)) < len(names):
            raise Error(f"the {what} have two columns of one name")
        return [dict(zip(names, map(values.unguarded, row.values()))) for row in given.to_dict("records")]
    columns = [values.listed(f"column {name!r} of the {what}", cells) for name, cells in given.items()]
    if len({len(column) for column in columns}) > 1:
        raise Error(f"the columns of the {what} differ in length")
    return [dict(zip(given, cells)) for cells in zip(*columns)]


def columns_of_rows(
    what: str, rows: Iterable[Any], kind: Kind, nodes: Container[str], fields: Callable[[Any, Kind], Row]
) -> Columns:
    """An error names the row."""
    cells = []
    for index, given in enumerate(rows):
        try:
            row = by_column(fields(given, kind))
            cells.append(kind.cells(row, nodes) if row else {})
        except Error as error:
            raise Error(f"{what}[{index}]: {error}") from None
    names = dict.fromkeys(column for row in cells for column in row) or dict.fromkeys(kind.header)
    return {column: [row.get(column) for row in cells] for column in names}


def as_they_are(row: Row, _: Kind) -> Row:
    return row


def columns_of(what: str, given: Any, kind: Kind, nodes: Container[str] = ()) -> Columns:
    """Of rows or of a table. As in a file, a table may have columns that are passed over with a warning."""
    if values.is_data_frame(given) or isinstance(given, Mapping):
        return columns_of_rows(what, rows_of_table(what, given), kind, nodes, as_they_are)
    # The profile of copy 0 has the stream's redundancy, which gives the other copies again.
    rows = [
        row for row in values.listed(what, given) if not (isinstance(row, Profile) and vars(row).get("copy"))
    ]
    return columns_of_rows(what, rows, kind, nodes, fields_of)


def links_of(columns: Columns) -> tuple[Link, ...]:
    """The inverse, for the library's table of a timed problem's links."""
    names = "link", "rate", "t_proc", "t_prop", "header", "forwards", "q_num"
    return tuple(
        Link(src, dst, round(rate * 1e9), processing, propagation, header, forwards, q_num=queues)
        for (src, dst), rate, processing, propagation, header, forwards, queues
        in zip(*(columns[name] for name in names))
    )
