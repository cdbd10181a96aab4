"""The answer to a problem."""

from __future__ import annotations

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _core
from ._errors import Error
from ._jobs import finish
from ._schedules import RoutedTimes
from ._values import Path

if TYPE_CHECKING:
    from ._problem import Problem


class Saved(NamedTuple):
    """What a pickled solution has in place of the library's result."""

    times: list[list[int]]
    routes: list[str]
    answer: dict[str, Any]


class Solution:
    """The answer of `Problem.solve`. A notebook shows its schedule as a Gantt chart. It can be pickled."""

    def __init__(self, problem: Problem, result: _core.Result) -> None:
        self._problem = problem
        self._result: _core.Result | Saved = result
        self._verdict = result.verdict()
        self._method = result.method()
        self._explanation = result.explanation()
        self._seconds = result.seconds()
        self._value = result.value()
        self._bound = result.bound()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_result": Saved(*self._lists(), self.answer)}

    @property
    def problem(self) -> Problem:
        """The problem that it answers."""
        return self._problem

    @property
    def verdict(self) -> Literal["feasible", "infeasible", "unknown"]:
        """It is "unknown" after a limit or if a heuristic gave up, which says nothing of the problem.

        It speaks of all streams together, under any objective.
        """
        return self._verdict

    @property
    def method(self) -> str:
        """The method that answered, which "auto" chooses."""
        return self._method

    @property
    def explanation(self) -> str:
        """Why the problem is infeasible or was not decided. Empty if it is feasible."""
        return self._explanation

    @property
    def seconds(self) -> float:
        """The time that solving took."""
        return self._seconds

    @property
    def value(self) -> int | None:
        """The objective's value for the schedule. None without an objective or a schedule."""
        return self._value

    @cached_property
    def times(self) -> dict[str, list[int]]:
        """Per stream, when k frames are injected, which repeat every k periods.

        Empty unless the problem is feasible, but under the objective "streams" it has those that were chosen.
        """
        return dict(self._placed) if self._has_schedule else {}

    @cached_property
    def routes(self) -> dict[str, str]:
        """In the timed model, the links of each stream that has `times`, such as "a>s|s>b". Else empty."""
        return dict(self._placed.routes) if self._has_schedule else {}

    @property
    def partial(self) -> dict[str, list[int]]:
        """The times of the streams that were placed, if others were not. Else empty.

        `Problem.verify`, `keeping` and the others take it as a schedule, together with its routes.
        """
        if self._verdict == "feasible":
            return {}
        return self._placed

    @property
    def left_out(self) -> list[str]:
        """The streams that have no place, in `times` or in `partial`."""
        copies = self._problem._copies
        return list(dict.fromkeys(stream for name, (stream, _) in copies.items() if name not in self._placed))

    @cached_property
    def answer(self) -> dict[str, Any]:
        """The verdict and its evidence, as in `nowait solve --json`. `nowait verify` checks it as a file."""
        if isinstance(self._result, Saved):
            return self._result.answer
        answer: dict[str, Any] = json.loads(finish(self._result.json()))
        return answer

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The proof of an infeasible verdict, with its "kind" and "scope". Else None."""
        return self.answer.get("certificate")

    @property
    def causes(self) -> list[dict[str, Any]]:
        """A certificate for every stream and link that is refuted without search. Empty unless infeasible."""
        return list(self.answer.get("causes", []))

    @property
    def objective(self) -> dict[str, Any] | None:
        """Its "name", "value", "bound" and whether it is "optimal". None if there was no objective."""
        return self.answer.get("objective")

    def columns(self) -> dict[str, list[Any]]:
        """The schedule as a file has it, for `pandas.DataFrame`: stream, frame, time and, if timed, route.

        With redundant streams it also has the column copy.
        """
        columns: dict[str, list[Any]] = {
            "stream": [name for name, times in self.times.items() for _ in times],
            "frame": [frame for times in self.times.values() for frame in range(len(times))],
            "time": [time for times in self.times.values() for time in times],
        }
        if self._problem.is_timed:
            rows = zip(columns["stream"], columns["frame"])
            columns["route"] = [self.routes[name] if frame == 0 else "" for name, frame in rows]
        copies = self._problem._copies
        if any(copy > 0 for _, copy in copies.values()):
            columns["copy"] = [copies[name][1] for name in columns["stream"]]
            columns["stream"] = [copies[name][0] for name in columns["stream"]]
        return columns

    def write(self, path: Path) -> None:
        """Writes the schedule as the program's CSV. Raises `Error` if there is none."""
        self._problem.write_schedule(path, self)

    def __repr__(self) -> str:
        standing = "" if self._value is None else f", value {self._value}, bound {self._bound}"
        reason = f"\n{self.explanation}" if self.explanation else ""
        return f"<nowait.Solution: {self.verdict}, by {self.method}{standing}{reason}>"

    def _repr_svg_(self) -> str | None:
        return self._problem.draw(self) if self._has_schedule else None

    @property
    def _has_schedule(self) -> bool:
        return self._verdict == "feasible" or self._value is not None

    def _schedule(self) -> RoutedTimes:
        if not self._has_schedule:
            hint = "; the streams that were placed are in its member 'partial'" if self._placed else ""
            raise Error(f"the solution has no schedule, since its verdict is {self.verdict!r}{hint}")
        return RoutedTimes.of(self.times, self.routes)

    def _lists(self) -> tuple[list[list[int]], list[str]]:
        if isinstance(self._result, Saved):
            return self._result.times, self._result.routes
        return self._result.times(), self._result.routes()

    @cached_property
    def _placed(self) -> RoutedTimes:
        times, routes = self._lists()
        names = self._problem._names
        return RoutedTimes.of(
            {name: own for name, own in zip(names, times) if own},
            {name: route for name, route in zip(names, routes) if route},
        )
