"""Objectives, causes, inspection, pickling, and comparing a function of one's own."""

import json
import multiprocessing
import os
import pickle
import runpy
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pandas
import pytest

import nowait
from nowait import ChainStream, Problem

PAIR = [("a", 1, 3, 2), ("b", 2, 3, 4)]
OVERFULL = [ChainStream("heavy", 1, 2, 1, weight=3), ("f", 1, 2, 2), ("g", 1, 2, 2)]


def two_frames(**rules):
    return Problem.from_network([("a", "b")], [(name, "a", "b", 125, 10_000) for name in "fg"], **rules)


@pytest.mark.parametrize("objective, best", [("flowspan", 2000), ("margin", 4000), ("streams", 2)])
def test_finds_and_proves_the_best(objective, best):
    solution = two_frames().solve(objective=objective, time_limit="60 s")
    members = [solution.objective[member] for member in ("name", "value", "bound", "optimal")]
    assert members == [objective, best, best, True] and solution.value == best
    assert (solution.verdict, solution.left_out, solution.partial) == ("feasible", [], {})
    assert 0 < solution.seconds < 60 and solution.problem.verify(solution) == []
    assert two_frames().solve().objective is None


def test_chooses_streams_by_weight(program):
    problem = Problem.from_streams(OVERFULL)
    solution = problem.solve(objective="streams")
    assert (solution.verdict, solution.value, solution.left_out) == ("infeasible", 3, ["f", "g"])
    assert solution.times == solution.partial == {"heavy": [0]}
    solution.write("some.csv")
    for schedule in solution, "some.csv":
        assert problem.verify(schedule, partial=True) == [] and len(problem.verify(schedule)) == 2
    problem.write("streams.csv")
    Path("answer.json").write_text(json.dumps(solution.answer))
    program("verify", "streams.csv", "answer.json")
    with pytest.raises(nowait.Error, match="did you mean 'margin'"):
        problem.solve(objective="margins")


def test_a_heuristic_that_gives_up_leaves_a_partial_schedule(example):
    problem = example("equal-routes", routing="shortest")
    solution = problem.solve("first-fit")
    assert (solution.verdict, solution.times, len(solution.partial)) == ("unknown", {}, 1)
    assert sorted([*solution.partial, *solution.left_out]) == ["one", "two"]
    assert problem.verify(solution.partial, partial=True) == []
    with pytest.raises(nowait.Error, match="'partial'"):
        solution.write("schedule.csv")


def test_lists_every_cause():
    late = [(name, "a", "b", 125, 10_000, deadline) for name, deadline in [("f", 900), ("g", 1000), ("h", 5)]]
    causes = Problem.from_network([("a", "b")], late).solve().causes
    assert [(cause["kind"], *cause["streams"]) for cause in causes] == [("deadline", "h"), ("deadline", "f")]
    assert two_frames().solve().causes == []


def test_inspects_as_the_program_does(program, example):
    problem = example("line")
    problem.solve().write("schedule.csv")
    for schedule in [], ["schedule.csv"]:
        program("inspect", "examples/line/streams.csv", *schedule, "--network", "examples/line/topology.csv",
                "--out", "tables")
        for name, columns in problem.inspect(*schedule)._asdict().items():
            ours = pandas.DataFrame(columns).fillna(-1)
            pandas.testing.assert_frame_equal(ours, pandas.read_csv(f"tables/{name}.csv").fillna(-1),
                                              check_dtype=False, atol=1e-6)
    links = two_frames().inspect({"f": [0], "g": [1500]}).links
    assert (links["load"], links["margin"]) == ([0.2], [500])
    with pytest.warns(nowait.InputWarning, match="collide"):
        assert two_frames().inspect({"f": [0], "g": [5]}).links["margin"] == [None]


def test_a_pickled_problem_is_the_same_and_needs_no_file(example, tas_benchmark):
    shutil.copy("examples/metro.csv", "gone.csv")
    routed = example("equal-routes", tick=10)
    problems = [
        Problem.read("gone.csv", strict=True), Problem.read(tas_benchmark, ethernet=True),
        two_frames(guard=7), Problem.generate("tree", streams=20, sizes=100, load=0.1).with_rules(tick=2),
        routed.keeping({"one": [70]}, {"one": "a>s1>s3>s4>y"}),
        Problem.from_streams(PAIR).keeping({"b": [3]}),
    ]
    saved = pickle.dumps(problems)
    os.remove("gone.csv")
    for problem, copy in zip(problems, pickle.loads(saved)):
        assert (copy.rules, copy.links, copy.streams) == (problem.rules, problem.links, problem.streams)
        assert copy.stream_columns() == problem.stream_columns()
        assert copy.solve("first-fit").times == problem.solve("first-fit").times != {}
    with pytest.raises(nowait.Error, match="cannot write"):
        pickle.loads(saved)[1].solve().write(tas_benchmark)


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_problems_and_solutions_cross_processes(start, example):
    tasks = [(example("equal-routes"), "auto"), (Problem.from_streams(OVERFULL), "auto"),
             (example("equal-routes", routing="shortest"), "first-fit")]
    with multiprocessing.get_context(start).Pool(1) as pool:
        feasible, infeasible, unknown = pickle.loads(pickle.dumps(pool.starmap(Problem.solve, tasks)))
        assert pool.apply(nowait.compare, [tasks[0][0]])[0]["valid"]
        with pytest.raises(nowait.Error, match="unknown method"):
            pool.starmap(Problem.solve, [(tasks[0][0], "guess")])
    assert tasks[0][0].verify(feasible) == [] and feasible.seconds > 0
    assert infeasible.certificate["kind"] == infeasible.causes[0]["kind"] == "overload"
    assert list(unknown.partial.routes) == list(unknown.partial) != []


def raises(_):
    raise KeyError("lost")


def test_compare_judges_whatever_a_function_does():
    refutation = Problem.from_streams(OVERFULL).solve()
    expected = {
        "auto": ("auto", "ok", "feasible", True, ""),
        "right": (lambda _: {"a": [0], "b": [2]}, "ok", "feasible", True, ""),
        "ours": (lambda problem: problem.solve("tabu"), "ok", "feasible", True, ""),
        "wrong": (lambda _: {"a": [0], "b": [1]}, "ok", "feasible", False, "collide"),
        "short": (lambda _: {"a": [0]}, "ok", "feasible", False, "'b'"),
        "nonsense": (lambda _: 7, "ok", "feasible", False, "a schedule must be"),
        "gives up": (lambda _: None, "ok", "unknown", None, ""),
        "refutes": (lambda _: refutation, "ok", "infeasible", None, ""),
        "raises": (raises, "crash", "unknown", None, "KeyError: 'lost'"),
        "exits": (lambda _: os._exit(1), "crash", "unknown", None, "exit code 1"),
        "killed": (lambda _: os.kill(os.getpid(), signal.SIGKILL), "crash", "unknown", None, "Killed"),
    }
    methods = {name: row[0] for name, row in expected.items()}
    records = nowait.compare({"pair": Problem.from_streams(PAIR)}, methods)
    assert [(run["instance"], run["method"]) for run in records] == [("pair", name) for name in expected]
    for record, (_, *outcome, detail) in zip(records, expected.values()):
        assert [record["status"], record["verdict"], record["valid"]] == outcome, record
        assert detail in record["detail"] and record["seconds"] > 0 and record["peak_bytes"] > 0
    assert records[7]["certificate_valid"] is False
    assert nowait.compare(two_frames(), ["paper"])[0]["status"] == "unsupported"


def test_compare_values_a_choice_of_streams():
    choices = {"heavy": lambda _: {"heavy": 0}, "clashing": lambda _: {"heavy": 0, "f": 0}}
    heavy, clashing = nowait.compare(Problem.from_streams(OVERFULL), choices, objective="streams")
    assert (heavy["verdict"], heavy["objective"]["value"]) == ("unknown", 3) and heavy["valid"] is not False
    assert clashing["valid"] is False and "collide" in clashing["detail"]


def test_compare_ends_a_function_and_its_children_at_the_limit():
    reader, writer = os.pipe()

    def hangs(_):
        subprocess.Popen(["sleep", "3600"], stdout=writer)
        time.sleep(3600)

    (record,) = nowait.compare(two_frames(), [hangs], time_limit=0.3)
    assert (record["method"], record["status"], record["verdict"]) == ("hangs", "timeout", "unknown")
    os.close(writer)
    assert os.read(reader, 1) == b""


def test_compare_writes_the_programs_records(program, example):
    greedy = runpy.run_path("examples/python/greedy.py")["greedy"]
    problems = [example("line"), two_frames(), two_frames()]
    records = nowait.compare(problems, ["first-fit", greedy], objective="flowspan", out="ours")
    assert [run["instance"] for run in records[::2]] == ["examples/line/streams.csv", "problem", "problem #2"]
    assert all(run["valid"] and run["objective"]["value"] == run["flowspan"] for run in records)
    assert "greedy" in Path("ours/report.html").read_text()
    program("compare", "examples/line/streams.csv", "--network", "examples/line/topology.csv", "--methods",
            "first-fit", "--objective", "flowspan", "--out", "theirs")
    theirs = json.loads(Path("theirs/runs.jsonl").read_text())
    assert set(theirs) == set(records[0]) and theirs["hash"] == records[0]["hash"]
    program("merge", "ours", "theirs", "--out", "all")
    assert len(Path("all/runs.jsonl").read_text().splitlines()) == 7


@pytest.mark.parametrize("arguments, message", [
    ((["file.csv"],), "must be a nowait.Problem"),
    (([], ["guess"]), "a function or one of auto"),
    (([], "auto"), "must be a list"),
    (([], {"auto": raises}), "names a built-in method"),
])
def test_compare_refuses_bad_arguments(arguments, message):
    with pytest.raises(nowait.Error, match=message):
        nowait.compare(*arguments)


def test_the_example_heuristic_jumps_to_the_first_free_offset():
    """Its definition: try every offset in turn."""
    greedy = runpy.run_path("examples/python/greedy.py")["greedy"]
    problems = [Problem.generate("tight", streams=12, switches=4, periods=[4, 6, 12, 24], load=0.8, seed=seed)
                for seed in range(10)]
    frames = [(n, "a", "b", size, period) for n, (size, period) in enumerate([(3, 120), (1, 180), (4, 360)])]
    problems.append(Problem.from_network([("a", "s"), ("s", "b")], frames, tick=6, guard=1))
    solved = 0
    for problem in problems:
        times = {}
        for stream in sorted(problem.streams, key=lambda stream: stream.period):
            tries = ({**times, stream.name: [offset]} for offset in stream.offsets)
            times = next((one for one in tries if not problem.verify(one, partial=True)), None)
            if times is None:
                break
        assert greedy(problem) == times
        solved += times is not None
    assert solved > 0
