"""What the first release of the module offers. Later releases pass these tests unchanged."""

import inspect
import threading
from pathlib import Path

import pytest

import nowait
from nowait import Problem, Solution

# Parameters behind a star are keywords, and the others keep their places too.
SIGNATURES = {
    Problem.read: "path topology * charset",
    Problem.from_streams: "streams",
    Problem.from_network: "links streams",
    Problem.generate: "kind * streams switches seed periods load fullness cars timed",
    Problem.solve: "self method time_limit * threads seed stop",
    Problem.verify: "self schedule routes",
    Problem.keeping: "self schedule routes",
    Problem.draw: "self schedule routes * start end",
    Problem.write: "self path topology",
    Problem.write_schedule: "self path schedule routes",
    Solution.columns: "self",
    Solution.write: "self path",
}


def test_has_every_name_and_parameter():
    names = "ChainStream Error Hop InputWarning Link Problem Profile Schedule Solution Stream methods"
    assert set(names.split()) <= set(nowait.__all__)
    assert issubclass(nowait.Error, ValueError) and issubclass(nowait.InputWarning, UserWarning)
    methods = "auto exact paper z3 sat ilp first-fit tabu anneal durr-nayak reusch"
    assert set(methods.split()) <= set(nowait.methods())
    for function, signature in SIGNATURES.items():
        placed, _, keywords = (part.split() for part in signature.partition("*"))
        parameters = list(inspect.signature(function).parameters)
        assert parameters[:len(placed)] == placed and set(keywords) <= set(parameters)


def test_records_are_tuples_of_the_same_length():
    assert nowait.ChainStream("f", 1, 2, 4) == ("f", 1, 2, 4, None)
    assert nowait.Link("a", "b") == ("a", "b", 10**9, 0, 0, None, None)
    assert nowait.Stream("f", "a", "b", 1, 2) == ("f", "a", "b", 1, 2, None, 0, "", None, None, None, 1)
    assert [" ".join(kind._fields) for kind in (nowait.Link, nowait.Stream, nowait.Hop, nowait.Profile)] == [
        "src dst bits_per_second processing propagation header_bytes forwards",
        "name src dst size period deadline jitter route earliest latest due burst",
        "link start length",
        "name talker listeners period jitter offsets footprint",
    ]
    (stream,) = Problem.from_streams([("f", 2, 4, 8)]).streams
    assert stream == ("f", "2", ("4",), 8, 7, range(1, 9), (("2>3", 0, 1), ("3>4", 1, 1)))


def test_solves_a_network_under_every_rule():
    links = [("a", "s"), {"src": "s", "dst": "b", "bits_per_second": 10**8, "propagation": 5}]
    streams = [{"stream": "f", "src": "a", "dst": ["b"], "size": 100, "period": 10**5, "earliest": 300,
                "latest": 300}]
    problem = Problem.from_network(links, streams, strict=True, within_period=True, tick=100, guard=7,
                                   overhead=5, ethernet=True, cycles=2, routing="shortest")
    assert (len(problem), problem.is_timed, problem.hyperperiod) == (1, True, 10**5)
    assert problem.streams[0].footprint == (("a>s", 0, 1007), ("s>b", 904, 10_007))
    solution = problem.solve("first-fit", 60, threads=1, seed=2, stop=threading.Event())
    assert (solution.verdict, solution.method, solution.explanation) == ("feasible", "first-fit", "")
    assert (solution.times, solution.routes, solution.certificate) == ({"f": [300]}, {"f": "a>s|s>b"}, None)
    assert solution.columns() == {"stream": ["f"], "frame": [0], "time": [300], "route": ["a>s|s>b"]}
    solution.write("schedule.csv")
    assert Path("schedule.csv").read_text() == "stream,frame,time\nf,0,300\n"
    for schedule in solution, solution.times, solution.columns(), "schedule.csv":
        assert problem.verify(schedule) == []
    assert "'f'" in problem.verify({"f": [400]})[0]
    assert problem.keeping(solution).solve().times == solution.times
    assert "<svg" in solution._repr_svg_()


def test_an_answer_without_a_schedule_has_no_times():
    problem = Problem.read("examples/overloaded.csv")
    refuted, given_up = problem.solve(), problem.solve("first-fit")
    assert (refuted.verdict, refuted.certificate["kind"]) == ("infeasible", "overload")
    assert refuted.certificate["scope"] == {"routes": "any", "cycle": None, "kept": False}
    assert (given_up.verdict, given_up.certificate) == ("unknown", None)
    for solution in refuted, given_up:
        assert solution.explanation and (solution.times, solution.routes) == ({}, {})
        with pytest.raises(nowait.Error):
            solution.write("schedule.csv")
