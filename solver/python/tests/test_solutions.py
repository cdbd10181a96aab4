"""Solving, verifying, keeping and drawing."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pandas
import pytest

import nowait
from nowait import Problem

PAIR = [("a", 1, 3, 2), ("b", 2, 3, 4)]


def test_the_methods_are_the_programs(program):
    assert {"auto", "exact", "z3"} <= set(nowait.methods())
    for method in nowait.methods():
        assert f"{method}:" in program("solve", "--help")
    assert nowait.__version__ in program("--version")


@pytest.mark.parametrize("method", nowait.methods())
def test_every_method_solves_a_problem_of_a_model_that_it_covers(method):
    timed = Problem.from_network([("a", "s"), ("s", "b")], [(name, "a", "b", 100, 8000) for name in "fg"])
    solved = 0
    for problem in Problem.from_streams(PAIR), timed:
        try:
            solution = problem.solve(method, time_limit=200)
        except nowait.Error as error:
            assert "does not cover" in str(error)
            continue
        assert solution.verdict == "feasible"
        assert method in ("auto", solution.method)
        assert problem.verify(solution) == []
        solved += 1
    assert solved > 0


def test_rules_change_the_verdict(example):
    assert Problem.read("examples/needs-jitter.csv").solve().verdict == "feasible"
    assert Problem.read("examples/needs-jitter.csv", strict=True).solve().verdict == "infeasible"
    assert example("two-cycles").solve().certificate["scope"]["cycle"] == 20_000
    assert example("two-cycles", cycles=2).solve().verdict == "feasible"
    assert example("equal-routes", routing="shortest").solve().certificate["scope"]["routes"] == "shortest"


def test_a_time_limit_leaves_the_verdict_unknown():
    solution = Problem.generate("tight", streams=1000).solve("z3", time_limit=0.01)
    assert (solution.verdict, solution.times, solution.certificate) == ("unknown", {}, None)
    assert "time limit" in solution.explanation


def test_the_program_accepts_a_certificate(program):
    solution = Problem.read("examples/overloaded.csv").solve()
    assert "2>3 is overloaded" in repr(solution)
    answer = json.loads(program("solve", "examples/overloaded.csv", "--json", exit_code=1))
    assert solution.certificate == answer["certificate"]
    Path("proof.json").write_text(json.dumps(solution.certificate))
    program("verify", "examples/overloaded.csv", "proof.json")
    assert solution._repr_svg_() is None
    with pytest.raises(nowait.Error, match="no schedule"):
        solution.write("schedule.csv")
    assert not Path("schedule.csv").exists()


def test_routes_go_with_the_times(example):
    problem = example("equal-routes")
    solution = problem.solve()
    assert {route.split("|")[1] for route in solution.routes.values()} == {"s1>s2", "s1>s3"}
    assert problem.verify(solution.times, solution.routes) == []
    assert "collide" in problem.verify(solution.times)[0]
    assert "collide" in problem.verify(solution, {"one": "a>s1>s2>s4>y", "two": "b>s1>s2>s4>z"})[0]


@pytest.mark.parametrize("files", [
    ("examples/needs-jitter.csv",),
    ("examples/equal-routes/streams.csv", "--network", "examples/equal-routes/topology.csv"),
])
def test_a_schedule_survives_pandas_and_files(program, files):
    problem = Problem.read(*files[::2])
    solution = problem.solve()
    pandas.DataFrame(solution.columns()).to_csv("pandas.csv", index=False)
    solution.write("ours.csv")
    program("verify", files[0], "pandas.csv", *files[1:])
    assert Path("pandas.csv").read_text() == Path("ours.csv").read_text()
    backwards = pandas.read_csv("ours.csv")[::-1]
    for schedule in solution.columns(), backwards, "ours.csv", Path("ours.csv"):
        assert problem.verify(schedule) == []
        assert problem.draw(schedule) == solution._repr_svg_()


def test_reads_tsnkits_offsets_with_the_routes_beside_them():
    links = [(0, 2), (1, 2), (2, 3), (2, 4), (3, 5), (4, 5), (5, 6), (5, 7)]
    problem = Problem.from_network(links, [(0, 0, 6, 1500, 20_000), (1, 1, 7, 1500, 20_000)])
    offsets, routes = Path("run-OFFSET.csv"), Path("run-ROUTE.csv")
    offsets.write_text("stream,frame,offset\n0,0,0\n1,0,0\n")
    taken = {0: [(0, 2), (2, 3), (3, 5), (5, 6)], 1: [(1, 2), (2, 4), (4, 5), (5, 7)]}
    routes.write_text("stream,link\n" + "".join(f'{s},"{link}"\n' for s in taken for link in taken[s]))
    assert problem.verify(offsets) == []
    routes = routes.rename("elsewhere.csv")
    assert "collide" in problem.verify(offsets)[0]
    assert problem.verify(offsets, routes) == []


def test_names_the_faults_of_anyones_times():
    problem = Problem.from_streams(PAIR)
    assert problem.verify({"a": [0], "b": 2}) == []
    assert "collide on port 2>3" in problem.verify({"a": [0], "b": [1]})[0]
    assert "'b'" in problem.verify({"a": [0]})[0]
    assert problem.verify({"a": [0], "b": [2], "c": [0]}) == ["stream 'c' is not in the problem"]


def test_streams_may_have_the_names_of_columns():
    problem = Problem.from_streams([(name, 1, 2, 4) for name in ("stream", "frame", "time")])
    solution = problem.solve()
    for schedule in solution, solution.times, solution.columns():
        assert problem.verify(schedule) == []


@pytest.mark.parametrize("schedule, message", [
    ([[0], [2]], "a schedule must be"),
    ({"a": [0.5]}, "a time of stream 'a'"),
    ({"a": "0"}, "a time of stream 'a'"),
    ({"a": [2**62]}, "limit"),
    ({"stream": ["a"], "frame": [1], "time": [0]}, "0, 1, 2"),
    ({"stream": ["a", "a"], "frame": [0, 0], "time": [0, 0]}, "two rows"),
    ({"stream": ["a", "b"], "frame": [0], "time": [0]}, "differ in length"),
    ({"stream": ["a"], "frame": [0], "time": [0], "queue": [0]}, "columns"),
    ({"stream": ["a"], "frame": [0], "time": [0], "route": ["1>2"]}, "timed model"),
    ("absent.csv", "cannot read"),
])
def test_a_malformed_schedule_raises_error(schedule, message):
    with pytest.raises(nowait.Error, match=message):
        Problem.from_streams(PAIR).verify(schedule)


def test_kept_streams_stay():
    problem = Problem.from_streams(PAIR)
    Path("old.csv").write_text("stream,frame,time\nb,0,3\ngone,0,0\n")
    for old in {"b": [3], "gone": [0]}, "old.csv":
        with pytest.warns(nowait.InputWarning, match="gone"):
            kept = problem.keeping(old)
        assert kept.solve().times["b"] == [3]
        assert kept.verify({"a": [0], "b": [2]}) != []
    with pytest.raises(nowait.Error, match="cannot be kept"):
        problem.keeping({"a": [0], "b": [1]})


def test_draws_what_the_program_does(program):
    problem = Problem.read("examples/metro.csv")
    solution = problem.solve()
    solution.write("schedule.csv")
    gantt = "gantt", "examples/metro.csv", "schedule.csv"
    assert ElementTree.fromstring(solution._repr_svg_()).tag.endswith("svg")
    assert solution._repr_svg_() == program(*gantt)
    assert problem.draw(solution, start=2, end=9) == program(*gantt, "--from", 2, "--to", 9)
    colliding = {**solution.times, "traction": solution.times["brake"]}
    problem.write_schedule("schedule.csv", colliding)
    assert problem.draw(colliding) == program(*gantt, exit_code=1)
    for start, end in (-1, 5), (5, 5):
        with pytest.raises(nowait.Error):
            problem.draw(solution, start=start, end=end)


def test_the_copies_of_a_redundant_stream_have_times_and_routes_of_their_own(example, program):
    problem = example("redundant-ring", clock_error="1 us")
    assert [(stream.name, stream.copy, stream.redundancy) for stream in problem.streams[:2]] == [
        ("f1", 0, 2), ("f1 (copy 1)", 1, 2)]
    solution = problem.solve()
    assert {solution.routes["f1"], solution.routes["f1 (copy 1)"]} == {
        "d1>s1|s1>s2|s2>s3|s3>d3", "d1>s1|s1>s4|s4>s3|s3>d3"}
    table = pandas.DataFrame(solution.columns())
    assert list(zip(table["stream"], table["copy"]))[:2] == [("f1", 0), ("f1", 1)]
    assert problem.verify(table) == []
    assert "share the cable" in problem.verify(solution, {"f1": solution.routes["f1 (copy 1)"]})[0]

    problem.write("streams.csv", "topology.csv")
    solution.write("schedule.csv")
    program("verify", "streams.csv", "schedule.csv", "--network", "topology.csv", "--clock-error", "1us")
    for streams in (problem.streams, problem.stream_columns()):
        assert Problem.from_network(problem.links, streams, clock_error=1000).streams == problem.streams


def test_a_redundant_stream_is_left_out_as_a_whole(example):
    links = example("redundant-ring").links
    stream = dict(src="d1", dst="d3", size=1000, period="25 us", redundancy=2, min_size=990)
    most = Problem.from_network(links, [dict(stream, name="f"), dict(stream, name="g", weight=2)]).solve(
        objective="streams")
    assert (most.value, most.left_out, list(most.times)) == (2, ["f"], ["g", "g (copy 1)"])
    assert len(Problem.generate("ladder", streams=200, redundancy=2).stream_columns()["stream"]) == 200
