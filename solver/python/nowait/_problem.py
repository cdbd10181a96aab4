"""Problems and their solutions."""

from __future__ import annotations

import json
import reprlib
import threading
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, Protocol, Union

from . import _core, _records as records, _schedules as schedules, _values as values
from ._errors import Error, warn
from ._jobs import finish, run_solve
from ._records import ChainStream, Hop, Link, Profile, Stream
from ._rules import Rule, Rules
from ._values import Path


class DataFrame(Protocol):
    """What this package needs of a pandas DataFrame."""

    @property
    def columns(self) -> Any: ...

    def to_dict(self, orient: Any) -> Any: ...


Rows = Union[Iterable[Union[Sequence[Any], Mapping[str, Any]]], DataFrame]
Schedule = Union["Solution", Mapping[Any, Any], DataFrame, Path]
Routes = Union[Mapping[Any, str], Path, None]

MOST_THREADS = 4096


class Problem:
    """Streams of the slot model or the timed model, and the rules for their schedule.

    Make one with `read`, `from_streams`, `from_network` or `generate`. Each takes rules as keywords, which
    mean what the program's options of the same names mean: `strict`, and in the timed model `within_period`,
    `tick`, `guard`, `overhead`, `ethernet`, `cycles` and `routing`.

    A problem never changes, and many threads may use it at once.
    """

    def __init__(self, core: _core.Problem) -> None:
        if not isinstance(core, _core.Problem):
            raise Error("make a Problem with Problem.read, from_streams, from_network or generate")
        self._core = core

    @classmethod
    def _made_by(cls, job: _core.Job[_core.Problem], rules: Rules) -> Problem:
        core = rules.complete(finish(job))
        warn(core.warnings())
        return cls(core)

    @classmethod
    def read(
        cls, path: Path, topology: Path | None = None, *, charset: str | None = None, **rules: Rule
    ) -> Problem:
        """Reads a slot instance or a TAS_Benchmark file, or with `topology` a TSNKit or TSNBench stream file.

        `charset`, such as "windows-1251", is for files that are not in Unicode, later schedules included.
        Whatever the reader passes over or doubts becomes an `InputWarning`.
        """
        checked = Rules(rules)
        files = values.path("the instance", path), values.path_or_empty("the topology", topology)
        encoding = "" if charset is None else values.text("the charset", charset)
        return cls._made_by(_core.read(*files, encoding, checked.constraints), checked)

    @classmethod
    def from_streams(cls, streams: Rows, **rules: Rule) -> Problem:
        """A slot problem, from the fields of `ChainStream` as tuples, mappings or a data frame."""
        checked = Rules(rules)
        rows = records.rows_of("streams", streams, ChainStream, records.chain_stream_row)
        return cls._made_by(_core.from_streams(rows, checked.constraints), checked)

    @classmethod
    def from_network(cls, links: Rows, streams: Rows, **rules: Rule) -> Problem:
        """A timed problem, from the fields of `Link` and `Stream` as tuples, mappings or data frames."""
        checked = Rules(rules)
        link_rows = records.rows_of("links", links, Link, records.link_row)
        stream_rows = records.rows_of("streams", streams, Stream, records.stream_row)
        return cls._made_by(_core.from_network(link_rows, stream_rows, checked.constraints), checked)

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
        **rules: Rule,
    ) -> Problem:
        """The problem that `nowait generate` writes for the same arguments.

        "random", "train" and "tight" are in the slot model, and take `periods` and the `load` of the fullest
        port, where 1 is 100%. A train takes `cars`, and is in the timed model if `timed` is true. "ring",
        "ladder", "grid" and "star" are timed networks that have a schedule, and take a `fullness`.
        """
        checked = Rules(rules)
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
        return cls._made_by(_core.generate(request, checked.constraints), checked)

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

    @cached_property
    def streams(self) -> tuple[Profile, ...]:
        """What a scheduler must know of each stream, in the order of the input."""
        profiles = []
        for number, name in enumerate(self._names):
            talker, listeners, period, jitter, offsets, hops = self._core.profile(number)
            footprint = tuple(map(Hop._make, hops))
            profiles.append(
                Profile(name, talker, tuple(listeners), period, jitter, range(*offsets), footprint)
            )
        return tuple(profiles)

    @cached_property
    def _names(self) -> list[str]:
        return self._core.names()

    def solve(
        self,
        method: str = "auto",
        time_limit: float | None = None,
        *,
        threads: int = 0,
        seed: int = 1,
        stop: threading.Event | None = None,
    ) -> Solution:
        """Finds routes and times, or proves that there are none. Either answer has been verified.

        `method` is one of `nowait.methods()`. `time_limit` is in seconds, and by default the method's own.
        With `threads` at 0, all cores are used. Ctrl-C reaches the main thread only, so a solve on another
        thread is ended by setting `stop`. Its verdict is then "unknown".
        """
        if stop is not None and not hasattr(stop, "is_set"):
            raise values.refusal("stop", "a threading.Event", stop)
        settings = (
            values.text("the method", method),
            values.positive_or_none("the time limit", time_limit),
            values.whole("threads", threads, range(MOST_THREADS + 1)),
            values.whole("the seed", seed, values.UINT64),
        )
        answer = run_solve(self._core, settings, stop)
        warn(answer.warnings())
        return Solution(self, answer)

    def verify(self, schedule: Schedule, routes: Routes = None) -> list[str]:
        """The faults of anyone's schedule, in words, up to about 1,000. The list is empty if it is valid.

        A schedule is a `Solution`, a mapping such as {"brake": [0, 9]} from each stream to the times of its
        first frames, a table like `Solution.columns()`, or the path of a schedule or of TSNKit's OFFSET file.
        `routes` maps streams to routes such as "a>s>b", or is the path of TSNKit's ROUTE file. A stream
        without a route takes its given or shortest one.
        """
        if schedules.is_file(schedule):
            return self._read_schedule(schedule, routes).faults()
        stated = self._stated(schedule, routes)
        unknown = [f"stream {name!r} is not in the problem" for name in stated.unknown]
        return unknown + finish(self._core.verify(stated.times, stated.routes))

    def keeping(self, schedule: Schedule, routes: Routes = None) -> Problem:
        """The same problem, in which the streams of a schedule keep their times and routes.

        The arguments are those of `verify`. Streams that the problem lacks are dropped with a warning.
        """
        if schedules.is_file(schedule):
            core = finish(self._core.keeping_file(*schedules.files_of(schedule, routes)))
            warn(core.warnings()[len(self._core.warnings()):])
            return Problem(core)
        stated = self._stated(schedule, routes)
        if stated.unknown:
            warn([f"dropped the streams that the problem lacks: {reprlib.repr(stated.unknown)}"])
        return Problem(finish(self._core.keeping(stated.times, stated.routes)))

    def draw(
        self, schedule: Schedule, routes: Routes = None, *, start: int = 0, end: int | None = None
    ) -> str:
        """A Gantt chart as SVG, with any collisions marked. `schedule` and `routes` are as for `verify`.

        It shows the times from `start` to `end`, or by default as much of one cycle as stays readable.
        """
        shown = values.whole("the start", start), values.whole_or_none("the end", end)
        return finish(self._core.draw(*self._times_and_routes(schedule, routes), *shown))

    def write(self, path: Path, topology: Path | None = None) -> None:
        """Writes the streams as CSV, and a timed problem's network to `topology`. The files hold no rules."""
        files = values.path("the output", path), values.path_or_empty("the topology", topology)
        finish(self._core.write(*files))

    def write_schedule(self, path: Path, schedule: Schedule, routes: Routes = None) -> None:
        """Writes a schedule, valid or not, as CSV. `schedule` and `routes` are as for `verify`."""
        file = values.path("the output", path)
        finish(self._core.write_schedule(file, *self._times_and_routes(schedule, routes)))

    def _read_schedule(self, schedule: Schedule, routes: Routes) -> _core.ScheduleFile:
        file = finish(self._core.read_schedule(*schedules.files_of(schedule, routes)))
        warn(file.warnings())
        return file

    def _stated(self, schedule: Schedule, routes: Routes) -> schedules.Stated:
        if isinstance(schedule, Solution):
            schedule._require_schedule()
            other_routes = {} if routes is None else schedules.routes_by_name(routes)
            return schedules.in_order(self._names, schedule.times, {**schedule.routes, **other_routes})
        return schedules.in_order(self._names, schedule, routes)

    def _times_and_routes(self, schedule: Schedule, routes: Routes) -> tuple[list[list[int]], list[str]]:
        if schedules.is_file(schedule):
            file = self._read_schedule(schedule, routes)
            if file.faults():
                warn([f"the schedule is invalid, and its first fault is: {file.faults()[0]}"])
            return file.times(), file.routes()
        stated = self._stated(schedule, routes)
        if stated.unknown:
            raise Error(f"the schedule has streams that the problem lacks: {reprlib.repr(stated.unknown)}")
        return stated.times, stated.routes


class Solution:
    """The answer of `Problem.solve`. A notebook shows a feasible one as a Gantt chart."""

    def __init__(self, problem: Problem, core: _core.Solution) -> None:
        self._problem = problem
        self._core = core

    @property
    def verdict(self) -> Literal["feasible", "infeasible", "unknown"]:
        """It is "unknown" after a limit or if a heuristic gave up, which says nothing of the problem."""
        return self._core.verdict()

    @property
    def method(self) -> str:
        """The method that answered, which "auto" chooses."""
        return self._core.method()

    @property
    def explanation(self) -> str:
        """Why the problem is infeasible or was not decided. Empty if it is feasible."""
        return self._core.explanation()

    @cached_property
    def times(self) -> dict[str, list[int]]:
        """Per stream, when k frames are injected, which repeat every k periods. Empty unless feasible."""
        return dict(zip(self._problem._names, self._core.times()))

    @cached_property
    def routes(self) -> dict[str, str]:
        """Per stream of a feasible timed problem, its links, such as "a>s|s>b". Else empty."""
        return dict(zip(self._problem._names, self._core.routes()))

    @cached_property
    def certificate(self) -> dict[str, Any] | None:
        """The proof of an infeasible verdict, with its "kind" and "scope", as in `nowait solve --json`."""
        text = self._core.certificate()
        return json.loads(text) if text else None

    def columns(self) -> dict[str, list[Any]]:
        """The schedule as a file has it, for `pandas.DataFrame`: stream, frame, time and, if timed, route."""
        columns: dict[str, list[Any]] = {
            "stream": [name for name, times in self.times.items() for _ in times],
            "frame": [frame for times in self.times.values() for frame in range(len(times))],
            "time": [time for times in self.times.values() for time in times],
        }
        if self._problem.is_timed:
            rows = zip(columns["stream"], columns["frame"])
            columns["route"] = [self.routes[name] if frame == 0 else "" for name, frame in rows]
        return columns

    def write(self, path: Path) -> None:
        """Writes the schedule as the program's CSV. Raises `Error` if there is none."""
        self._problem.write_schedule(path, self)

    def __repr__(self) -> str:
        reason = f"\n{self.explanation}" if self.explanation else ""
        return f"<nowait.Solution: {self.verdict}, by {self.method}{reason}>"

    def _repr_svg_(self) -> str | None:
        return self._problem.draw(self) if self.verdict == "feasible" else None

    def _require_schedule(self) -> None:
        if self.verdict != "feasible":
            raise Error(f"the solution has no schedule, since its verdict is {self.verdict!r}")
