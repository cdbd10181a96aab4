"""Runs built-in methods and a caller's functions side by side, and judges them all alike."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Union

from . import _core, _values as values
from ._errors import Error
from ._jobs import finish
from ._problem import Problem, checked_query
from ._processes import Ended, run_forked
from ._solution import Solution

Function = Callable[[Problem], Any]
Method = Union[str, Function]
Record = dict[str, Any]

# A built-in method stops by itself, and then has its answer verified.
SECONDS_BEYOND_THE_LIMIT = 60


class Files:
    """What a run's process leaves behind. A function answers as an external solver does."""

    def __init__(self, folder: str) -> None:
        self.answer = os.path.join(folder, "answer.json")
        self.schedule = os.path.join(folder, "schedule.csv")
        # The members of the record that the process has settled itself.
        self.members = os.path.join(folder, "members.json")
        # It exists once a function has returned, after which the time limit no longer counts.
        self.returned = os.path.join(folder, "returned")


def write_json(path: str, value: object) -> None:
    with open(path + ".part", "w") as file:
        json.dump(value, file)
    os.rename(path + ".part", path)


def save_answer(problem: Problem, returned: Any, files: Files) -> Record:
    """Writes any schedule that a function has returned, and gives its verdict with any certificate."""
    if returned is None:
        return {"verdict": "unknown"}
    if isinstance(returned, Solution):
        if returned._has_schedule:
            problem.write_schedule(files.schedule, returned)
        return {"verdict": returned.verdict, "certificate": returned.certificate}
    if values.is_path(returned):
        shutil.copyfile(returned, files.schedule)
    else:
        is_pair = isinstance(returned, tuple) and len(returned) == 2
        problem.write_schedule(files.schedule, *(returned if is_pair else [returned]))
    return {"verdict": "feasible"}


def call_function(function: Function, problem: Problem, files: Files) -> None:
    start = time.perf_counter()
    returned = function(problem)
    seconds = time.perf_counter() - start
    write_json(files.returned, None)
    try:
        write_json(files.answer, {**save_answer(problem, returned, files), "seconds": seconds})
    except (Error, OSError) as error:
        claim = {"verdict": "feasible", "valid": False, "detail": str(error), "seconds": seconds}
        write_json(files.members, claim)


def call_method(problem: Problem, plan: Record, files: Files) -> None:
    write_json(files.members, json.loads(finish(_core.run_method(problem._core, json.dumps(plan)))))


def noting_a_crash(work: Callable[[], None], files: Files) -> None:
    try:
        work()
    except MemoryError:
        write_json(files.members, {"status": "memory"})
    except BaseException as error:
        traceback.print_exc()
        last_line = "".join(traceback.format_exception_only(type(error), error)).strip().splitlines()[-1]
        write_json(files.members, {"status": "crash", "detail": last_line.encode(errors="replace").decode()})


def record_of(problem: Problem, plan: Record, ended: Ended, files: Files) -> Record:
    record: Record = {**plan, "seconds": ended.seconds}
    if plan["options"]["command"]:
        record.update(answered_by=plan["method"], process_seconds=ended.seconds)
    if ended.is_out_of_time:
        record["status"] = "timeout"
    elif os.path.exists(files.members):
        with open(files.members) as file:
            record.update(json.load(file))
    elif os.path.exists(files.answer):
        paths = map(os.fsencode, (files.answer, files.schedule))
        record = json.loads(finish(_core.judge_run(problem._core, json.dumps(record), *paths)))
    else:
        record.update(status="crash", detail=f"{ended.how} and no answer")
    return {**record, "peak_bytes": ended.peak_bytes}


def run(problem: Problem, method: Method, plan: Record) -> Record:
    limit = plan["limits"]["time_limit"]
    with tempfile.TemporaryDirectory(prefix="nowait-") as folder:
        files = Files(folder)
        if callable(method):
            # A function should not pay for what the problem makes on first use and then keeps.
            _ = problem.streams, problem.links
            work = partial(call_function, method, problem, files)
        else:
            work, limit = partial(call_method, problem, plan, files), limit + SECONDS_BEYOND_THE_LIMIT
        ended = run_forked(
            partial(noting_a_crash, work, files),
            is_overdue=lambda seconds: seconds > limit and not os.path.exists(files.returned),
        )
        return record_of(problem, plan, ended, files)


def by_name(what: str, given: Any, usual_name: Callable[[Any], str]) -> dict[str, Any]:
    """Those that would share a name are numbered."""
    if isinstance(given, Mapping):
        return {values.name(f"a name among {what}", name): one for name, one in given.items()}
    named: dict[str, Any] = {}
    for one in values.listed(what, given):
        name, number = usual_name(one), 1
        while name in named:
            number += 1
            name = f"{usual_name(one)} #{number}"
        named[name] = one
    return named


def name_of_problem(problem: object) -> str:
    return (isinstance(problem, Problem) and problem._source.name) or "problem"


def name_of_method(method: Any) -> str:
    function = method.func if isinstance(method, partial) else method
    return method if isinstance(method, str) else getattr(function, "__name__", type(function).__name__)


def check_method(name: str, method: object) -> None:
    if not callable(method) and method not in _core.methods():
        raise values.refusal("a method", f"a function or one of {', '.join(_core.methods())}", method)
    if name in _core.methods() and name != method:
        raise Error(f"{name!r} names a built-in method; call yours otherwise, as in {{'mine': function}}")


def compare(
    problems: Iterable[Problem] | Mapping[str, Problem] | Problem,
    methods: Iterable[Method] | Mapping[str, Method] = ("auto", "first-fit"),
    time_limit: float | values.Quantity = 10,
    *,
    objective: str | None = None,
    threads: int = 0,
    seed: int = 1,
    out: values.Path | None = None,
) -> list[dict[str, Any]]:
    """Runs each method on each problem, verifies every answer, and returns the records of `nowait compare`.

    A method is a name from `nowait.methods()`, or a function that takes the problem. That returns a schedule
    as `Problem.verify` takes it, or a pair of times and routes, or None if it gives up. Mappings give
    problems and methods names of your own.

    Each run has a forked process, which is killed at the time limit. So a function changes none of your
    variables, and its exception is recorded as a crash. The folder `out` gets runs.jsonl and report.html.
    """
    listed = [problems] if isinstance(problems, Problem) else problems
    named_problems = by_name("the problems", listed, name_of_problem)
    named_methods = by_name("the methods", methods, name_of_method)
    _, goal, seconds, threads, seed = checked_query("", objective, time_limit, threads, seed)
    settings = goal, min(seconds or 10, 1e9), threads, values.whole("the seed", seed)
    for problem in named_problems.values():
        if not isinstance(problem, Problem):
            raise values.refusal("a problem", "a nowait.Problem", problem)
    for name, method in named_methods.items():
        check_method(name, method)

    records = []
    folder = None if out is None else _core.RunFolder(values.path("the folder", out))
    try:
        for instance, problem in named_problems.items():
            for name, method in named_methods.items():
                what = (name, f"Python: {name_of_method(method)}") if callable(method) else (method, "")
                plan = json.loads(finish(_core.plan_run(problem._core, instance, (*what, *settings))))
                records.append({**run(problem, method, plan), "method": name})
                if folder is not None:
                    folder.append(json.dumps(records[-1]))
    finally:
        if folder is not None:
            folder.close()
    return records
