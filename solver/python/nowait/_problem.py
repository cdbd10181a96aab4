"""Problems, and all that can be done with one."""

from __future__ import annotations

import reprlib
import threading
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol, Union

from . import _core, _graphs as graphs, _schedules as schedules, _tables as tables, _values as values
from ._errors import Error, warn
from ._jobs import finish, finish_or_cancel
from ._records import Hop, Inspection, Link, Profile, with_attributes
from ._rules import Rule, spelt_export_options, spelt_rules, typed_rules
from ._solution import Solution
from ._values import Path, Quantity, Route


class DataFrame(Protocol):
    """What this package needs of a pandas DataFrame."""

    @property
    def columns(self) -> Any: ...

    def to_dict(self, orient: Any) -> Any: ...


class Graph(Protocol):
    """What this package needs of a networkx graph."""

    @property
    def edges(self) -> Any: ...

    def is_directed(self) -> bool: ...


Rows = Union[Iterable[Union[Sequence[Any], Mapping[str, Any]]], Mapping[str, Iterable[Any]], DataFrame]
Schedule = Union[Solution, Mapping[Any, Any], DataFrame, Path]
Routes = Union[Mapping[Any, Route], Path, None]

MOST_THREADS = 4096


class Source(NamedTuple):
    """The call of the library that made a problem. It needs no file, and so restores a pickled one."""

    function: str
    arguments: tuple[object, ...]
    # What run records call the problem, if anything.
    name: str = ""

    def build(self, rules: dict[str, str]) -> _core.Problem:
        job: _core.Job[_core.Problem] = getattr(_core, self.function)(*self.arguments, rules)
        return finish(job)


class Problem:
    """Streams of the slot model or the timed model, and the rules for their schedule.

    Make one with `read`, `from_streams`, `from_network` or `generate`. Each takes rules as keywords, which
    mean what the program's options of the same names mean: `strict`, and in the timed model `within_period`,
    `tick`, `guard`, `clock_error`, `overhead`, `ethernet`, `cycles` and `routing`.

    Each copy of a redundant stream counts as a stream, with times and a route of its own. Copy 0 has the
    stream's name, and the others follow it as "NAME (copy 1)" and so on.

    A problem never changes, and many threads may use it at once. It can be pickled.
    """

    def __init__(self, core: _core.Problem, source: Source | None = None) -> None:
        if not isinstance(core, _core.Problem) or source is None:
            raise Error("make a Problem with Problem.read, from_streams, from_network or generate")
        self._core = core
        self._source = source

    def __getstate__(self) -> tuple[Source, dict[str, str], tuple[list[list[int]], list[str]]]:
        return self._source, self._core.rules(), self._core.kept()

    def __setstate__(self, state: tuple[Source, dict[str, str], tuple[list[list[int]], list[str]]]) -> None:
        self._source, rules, (times, routes) = state
        core = self._source.build(rules)
        self._core = finish(core.keeping(times, routes)) if times else core

    @classmethod
    def _made_from(cls, source: Source, rules: dict[str, str]) -> Problem:
        core = source.build(rules)
        warn(core.warnings())
        return cls(core, source)

    def _changed_by(self, job: _core.Job[_core.Problem]) -> Problem:
        core = finish(job)
        warn(core.warnings()[len(self._core.warnings()):])
        return Problem(core, self._source)

    @classmethod
    def read(
        cls, path: Path, topology: Path | None = None, *, charset: str | None = None, **rules: Rule
    ) -> Problem:
        """Reads a slot instance or a TAS_Benchmark file, or with `topology` a TSNKit or TSNBench stream file.

        `charset`, such as "windows-1251", is for files that are not in Unicode, later schedules included.
        Whatever the reader passes over or doubts becomes an `InputWarning`.
        """
        spelt = spelt_rules(rules)
        files = values.path("the instance", path), values.path_or_empty("the topology", topology)
        encoding = "" if charset is None else values.text("the charset", charset)
        texts = finish(_core.read_texts(encoding, *files))
        name = files[0].decode(errors="backslashreplace")
        return cls._made_from(Source("parse_texts", (encoding, texts), name), spelt)

    @classmethod
    def from_streams(cls, streams: Rows, **rules: Rule) -> Problem:
        """A slot problem, from the fields of `ChainStream` as tuples, mappings or a table."""
        spelt = spelt_rules(rules)
        columns = tables.columns_of("streams", streams, tables.CHAIN_STREAMS)
        return cls._made_from(Source("from_tables", (list(columns.items()), [])), spelt)

    @classmethod
    def from_network(cls, links: Rows | Graph, streams: Rows, **rules: Rule) -> Problem:
        """A timed problem, from the fields of `Link` and `Stream`, or from the columns of the two CSV files.

        Each is a list of tuples or mappings, a data frame, or a mapping of columns. `links` may also be a
        networkx graph, whose edges have those fields as attributes. A Graph has cables, and a DiGraph links.
        """
        spelt = spelt_rules(rules)
        if graphs.is_graph(links):
            topology, nodes = graphs.columns_of(links), set(graphs.node_names(links).values())
        else:
            topology, nodes = tables.columns_of("links", links, tables.LINKS), set()
        columns = tables.columns_of("streams", streams, tables.STREAMS, nodes)
        return cls._made_from(Source("from_tables", (list(columns.items()), list(topology.items()))), spelt)

    @classmethod
    def generate(
        cls,
        kind: str,
        *,
        streams: int | None = None,
        switches: int | None = None,
        seed: int = 1,
        periods: Iterable[int] = (),
        load: float | None = None,
        fullness: float | None = None,
        cars: int | None = None,
        timed: bool = False,
        sizes: tuple[int, int] | int | None = None,
        redundancy: int = 1,
        **rules: Rule,
    ) -> Problem:
        """The problem that `nowait generate` writes for the same arguments.

        "random", "train" and "tight" are in the slot model, and take `periods` and the `load` of the fullest
        port, where 1 is 100%. A train takes `cars`, and is in the timed model if `timed` is true. "ring",
        "ladder", "grid" and "star" are timed networks that have a schedule, and take a `fullness`.

        With a `load`, or with `sizes` such as (64, 1518) for the smallest and largest frame, those networks
        and the timed train get mixed traffic that need not have a schedule. A "line" and a "tree" always do.
        Each such stream has as many copies as `redundancy` says. A planted ring or ladder takes 2.
        """
        spelt = spelt_rules(rules)
        request = (
            values.text("the kind", kind),
            values.whole_or_none("streams", streams),
            values.whole_or_none("switches", switches, values.UINT32),
            values.whole("the seed", seed, values.UINT64),
            [values.whole("a period", period) for period in values.listed("the periods", periods)],
            values.positive_or_none("the load", load),
            values.positive_or_none("the fullness", fullness),
            values.whole_or_none("cars", cars, values.UINT32),
            values.flag("timed", timed),
        )
        options = {"redundancy": str(values.whole("the redundancy", redundancy))}
        if sizes is not None:
            ends = values.listed("the sizes", sizes) if values.is_list(sizes) else [sizes]
            options["sizes"] = "-".join(str(values.quantity("a size", size)) for size in ends)
        name = f"{kind}-s{seed}" if streams is None else f"{kind}-{streams}-s{seed}"
        return cls._made_from(Source("generate", (request, options), name), spelt)

    def __len__(self) -> int:
        return self._core.size()

    def __repr__(self) -> str:
        model, unit = ("timed", "ns") if self.is_timed else ("slot", "slots")
        return f"<nowait.Problem: {model}, streams: {len(self)}, hyperperiod: {self.hyperperiod} {unit}>"

    @property
    def is_timed(self) -> bool:
        """Whether the problem is in the timed model, with times in nanoseconds. Else they are in slots."""
        return self._core.is_timed()

    @property
    def hyperperiod(self) -> int:
        """The least common multiple of the periods."""
        return self._core.hyperperiod()

    @property
    def rules(self) -> dict[str, bool | int | str]:
        """All rules, by their keywords."""
        return typed_rules(self._core.rules())

    @cached_property
    def streams(self) -> tuple[Profile, ...]:
        """What a scheduler must know of each stream, with all its fields, in the order of the input."""
        further = {
            column: cells for column, cells in self.stream_columns().items()
            if column not in ("stream", "src", "dst", *Profile._fields)
        }
        profiles = []
        rows = (dict(zip(further, cells)) for cells in zip(*further.values()))
        row: dict[str, Any] = {}
        for number, (name, (_, copy)) in enumerate(self._copies.items()):
            row = next(rows) if copy == 0 else row
            talker, listeners, period, jitter, offsets, hops = self._core.profile(number)
            footprint = tuple(map(Hop._make, hops))
            profile = Profile(name, talker, tuple(listeners), period, jitter, range(*offsets), footprint)
            profiles.append(with_attributes(profile, {**row, "copy": copy} if "redundancy" in row else row))
        return tuple(profiles)

    @cached_property
    def links(self) -> tuple[Link, ...]:
        """The links of a timed problem, in the order of the input. The slot model has none but its line."""
        return tables.links_of(self.link_columns()) if self.is_timed else ()

    def stream_columns(self) -> dict[str, list[Any]]:
        """Every column of the stream file, for `pandas.DataFrame`, `from_streams` and `from_network`."""
        return dict(self._core.stream_table())

    def link_columns(self) -> dict[str, list[Any]]:
        """Every column of the topology file, likewise. The slot model has only `link`, with its ports."""
        return dict(self._core.link_table())

    def graph(self) -> Any:
        """The network as a DiGraph of networkx, or a MultiDiGraph if it has parallel links.

        In the timed model, a node has the attribute `forwards`, and an edge the other fields of `Link`.
        """
        return graphs.graph_of(self.link_columns())

    @cached_property
    def _names(self) -> list[str]:
        return self._core.names()

    @cached_property
    def _copies(self) -> dict[str, tuple[str, int]]:
        """Per name, the stream that it is a copy of, and which."""
        numbers = enumerate(self._core.copy_numbers())
        return {self._names[place]: (self._names[place - copy], copy) for place, copy in numbers}

    @cached_property
    def _nodes(self) -> set[str]:
        return {str(end) for link in self.links for end in (link.src, link.dst)}

    def with_rules(self, **rules: Rule) -> Problem:
        """The same problem with these rules changed."""
        return self._changed_by(self._core.with_rules(spelt_rules(rules)))

    def solve(
        self,
        method: str = "auto",
        time_limit: float | Quantity | None = None,
        *,
        objective: str | None = None,
        threads: int = 0,
        seed: int = 1,
        stop: threading.Event | None = None,
    ) -> Solution:
        """Finds routes and times, or proves that there are none. Either answer has been verified.

        `method` is one of `nowait.methods()`. `time_limit` is in seconds, and by default the method's own.
        With `threads` at 0, all cores are used. Ctrl-C reaches the main thread only, so a solve on another
        thread is ended by setting `stop`. Its verdict is then "unknown".

        With the `objective` "flowspan", "margin" or "streams", the search goes on after the first schedule,
        until it has proved the best or has reached the time limit, which is then 10 s by default.
        """
        if stop is not None and not hasattr(stop, "is_set"):
            raise values.refusal("stop", "a threading.Event", stop)
        query = checked_query(method, objective, time_limit, threads, seed)
        result = finish_or_cancel(lambda: self._core.run(query), stop)
        warn(result.warnings())
        return Solution(self, result)

    def verify(self, schedule: Schedule, routes: Routes = None, *, partial: bool = False) -> list[str]:
        """The faults of anyone's schedule, in words, up to about 1,000. The list is empty if it is valid.

        A schedule is a `Solution`, a mapping such as {"brake": [0, 9]} from each stream to the times of its
        first frames, a table like `Solution.columns()`, or the path of a schedule or of TSNKit's OFFSET file.
        `routes` maps streams to routes such as "a>s>b" or ["a", "s", "b"], or is the path of TSNKit's ROUTE
        file. A stream without one takes its given or shortest route. With `partial`, streams may be missing.
        """
        may_leave_out = values.flag("partial", partial)
        if values.is_path(schedule):
            return self._read_schedule(schedule, routes, may_leave_out).faults()
        stated = self._stated(schedule, routes)
        unknown = [f"stream {name!r} is not in the problem" for name in stated.unknown]
        verify = self._core.verify_partial if may_leave_out else self._core.verify
        return unknown + finish(verify(stated.times, stated.routes))

    def inspect(self, schedule: Schedule | None = None, routes: Routes = None) -> Inspection:
        """How much is left: each stream's latency and time to spare, and each link's load and margin.

        The arguments are those of `verify`, and the schedule may be partial. Without one, the latencies are
        the least possible, and the loads are those of the shortest routes.
        """
        times, taken = ([], []) if schedule is None else self._times_and_routes(schedule, routes, True)
        if times and not values.is_path(schedule):
            warn_if_invalid(finish(self._core.verify_partial(times, taken)))
        streams, links = finish(self._core.inspect(times, taken))
        return Inspection(dict(streams), dict(links))

    def keeping(self, schedule: Schedule, routes: Routes = None) -> Problem:
        """The same problem, in which the streams of a schedule keep their times and routes.

        The arguments are those of `verify`. Streams that the problem lacks are dropped with a warning.
        """
        if values.is_path(schedule):
            return self._changed_by(self._core.keeping_file(*schedules.files_of(schedule, routes)))
        stated = self._stated(schedule, routes)
        if stated.unknown:
            warn([f"dropped the streams that the problem lacks: {reprlib.repr(stated.unknown)}"])
        return self._changed_by(self._core.keeping(stated.times, stated.routes))

    def draw(
        self, schedule: Schedule, routes: Routes = None, *, start: Quantity = 0, end: Quantity | None = None
    ) -> str:
        """A Gantt chart as SVG, with any collisions marked. `schedule` and `routes` are as for `verify`.

        It shows the times from `start` to `end`, or by default as much of one cycle as stays readable.
        """
        first = values.nanoseconds("the start", start)
        last = None if values.is_blank(end) else values.nanoseconds("the end", end)
        return finish(self._core.draw(*self._times_and_routes(schedule, routes), first, last))

    def export(
        self, schedule: Schedule, routes: Routes = None, *, format: str, out: Path,
        **options: Rule | Path | None,
    ) -> None:
        """Writes what devices and simulators load into the folder `out`: all files or none.

        `schedule` and `routes` are as for `verify`, and must be valid. The `format` and the options are those
        of `nowait export`, as in `max_entries=8`, `slack="1 us"` and `offload=True`. Its `--class` is called
        `traffic_class`.
        """
        target = values.path("the folder", out), values.text("the format", format)
        spelt = spelt_export_options(options)
        if values.is_path(schedule):
            file = self._read_schedule(schedule, routes, spelt.get("partial") == "true")
            if file.faults():
                raise Error(f"nothing was written, since the schedule is invalid: {file.faults()[0]}")
            times, taken = file.times(), file.routes()
        else:
            times, taken = self._times_and_routes(schedule, routes)
        doubts = finish(self._core.export_to(*target, times, taken, spelt))
        warn(doubts)

    def write(self, path: Path, topology: Path | None = None) -> None:
        """Writes the streams as CSV, and a timed problem's network to `topology`. The files hold no rules."""
        files = values.path("the output", path), values.path_or_empty("the topology", topology)
        finish(self._core.write(*files))

    def write_schedule(self, path: Path, schedule: Schedule, routes: Routes = None) -> None:
        """Writes a schedule, valid or not, as CSV. `schedule` and `routes` are as for `verify`."""
        file = values.path("the output", path)
        finish(self._core.write_schedule(file, *self._times_and_routes(schedule, routes)))

    def _read_schedule(self, schedule: Schedule, routes: Routes, partial: bool) -> _core.ScheduleFile:
        read = self._core.read_partial_schedule if partial else self._core.read_schedule
        file = finish(read(*schedules.files_of(schedule, routes)))
        warn(file.warnings())
        return file

    def _stated(self, schedule: Schedule, routes: Routes) -> schedules.Stated:
        own = schedule._schedule() if isinstance(schedule, Solution) else schedule
        return schedules.in_order(self._names, self._nodes, own, routes)

    def _times_and_routes(
        self, schedule: Schedule, routes: Routes, partial: bool = False
    ) -> tuple[list[list[int]], list[str]]:
        if values.is_path(schedule):
            file = self._read_schedule(schedule, routes, partial)
            warn_if_invalid(file.faults())
            return file.times(), file.routes()
        stated = self._stated(schedule, routes)
        if stated.unknown:
            raise Error(f"the schedule has streams that the problem lacks: {reprlib.repr(stated.unknown)}")
        return stated.times, stated.routes


def warn_if_invalid(faults: list[str]) -> None:
    warn(f"the schedule is invalid, and its first fault is: {fault}" for fault in faults[:1])


def checked_query(
    method: object, objective: object, time_limit: object, threads: object, seed: object
) -> tuple[str, str, float | None, int, int]:
    return (
        values.text("the method", method),
        "" if objective is None else values.name("the objective", objective),
        values.seconds_or_none("the time limit", time_limit),
        values.whole("threads", threads, range(MOST_THREADS + 1)),
        values.whole("the seed", seed, values.UINT64),
    )
