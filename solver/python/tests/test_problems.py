"""Reading, building, generating and writing problems."""

import shutil
from pathlib import Path

import numpy
import pandas
import pytest

import nowait
from nowait import Hop, Link, Problem, Stream

LINKS = [("a", "s"), ("s", "b")]
STREAM = ("f", "a", "b", 100, 10_000)


def test_a_slot_stream_has_the_window_and_footprint_of_the_model():
    right, left = Problem.from_streams([("right", 2, 4, 8), nowait.ChainStream("left", 3, 2, 4, 1)]).streams
    assert right == ("right", "2", ("4",), 8, 7, range(1, 9), (Hop("2>3", 0, 1), Hop("3>4", 1, 1)))
    assert left == ("left", "3", ("2",), 4, 1, range(1, 5), (Hop("3>2", 0, 1),))


def test_every_field_of_a_link_and_a_stream_arrives():
    links = [Link("a", "s", 100_000_000, 11, 13, 24, True), Link("s", "b", 100_000_000), Link("s", "c")]
    stream = Stream("f", "a", ["b", "c"], 100, 100_000, 90_000, 7, "a>s|s>b|s>c", 3, 500, 95_000, 2)
    Problem.from_network(links, [stream]).write("streams.csv", "topology.csv")
    assert Path("streams.csv").read_text().splitlines() == [
        "stream,src,dst,size,period,deadline,jitter,route,earliest,latest,due,burst,priority",
        'f,a,"[b, c]",100,100000,90000,7,a>s|s>b|s>c,3,500,95000,2,',
    ]
    assert Path("topology.csv").read_text().splitlines()[:2] == [
        "link,q_num,rate,t_proc,t_prop,forwards,header",
        '"(a, s)",8,0.1,11,13,yes,24',
    ]


@pytest.mark.parametrize("rules, offsets, second_hop", [
    ({}, range(10_000), Hop("s>b", 800, 800)),
    ({"guard": 5}, range(10_000), Hop("s>b", 800, 805)),
    ({"overhead": 25}, range(10_000), Hop("s>b", 1000, 1000)),
    ({"ethernet": True}, range(10_000), Hop("s>b", 864, 960)),
    ({"tick": 100}, range(0, 10_000, 100), Hop("s>b", 800, 800)),
    ({"within_period": True}, range(8401), Hop("s>b", 800, 800)),
])
def test_rules_shape_a_stream(rules, offsets, second_hop):
    (stream,) = Problem.from_network(LINKS, [STREAM], **rules).streams
    assert (stream.offsets, stream.footprint[1]) == (offsets, second_hop)


def test_offsets_begin_on_a_tick():
    problem = Problem.from_network(LINKS, [Stream(*STREAM, earliest=150, latest=400)], tick=100)
    assert list(problem.streams[0].offsets) == [200, 300, 400]


def test_rows_may_come_from_pandas_and_numpy():
    Path("bounded.csv").write_text("stream,src,dst,period,jitter\n0,1,3,4,\n1,2,3,8,2\n")
    expected = Problem.read("bounded.csv").streams
    table = pandas.read_csv("bounded.csv")
    for rows in table, table.convert_dtypes(), table.itertuples(index=False), table.to_numpy():
        assert Problem.from_streams(rows).streams == expected
    assert Problem.from_streams(numpy.array([[0, 1, 3, 4]])).streams == expected[:1]


@pytest.mark.parametrize("kind, arguments, words", [
    ("random", {"streams": 50, "seed": 3, "periods": [64, 128]}, "--streams 50 --seed 3 --periods 64,128"),
    ("tight", {"streams": 200, "switches": 8, "load": 0.95}, "--streams 200 --switches 8 --load 95%"),
    ("train", {"cars": 4}, "--cars 4"),
    ("train", {"timed": True}, "--network theirs.net"),
    ("tree", {"streams": 60, "load": 0.7, "sizes": (64, 99)},
     "--streams 60 --load 70% --sizes 64-99 --network theirs.net"),
    ("ring", {"streams": 60, "load": 0.4}, "--streams 60 --load 40% --network theirs.net"),
    ("ring", {"streams": 40, "fullness": 0.3}, "--streams 40 --fullness 30% --network theirs.net"),
])
def test_generates_what_the_program_does(program, kind, arguments, words):
    program("generate", kind, *words.split(), "-o", "theirs.csv")
    problem = Problem.generate(kind, **arguments)
    problem.write("ours.csv", "ours.net" if problem.is_timed else None)
    for suffix in ["csv", "net"] if "--network" in words else ["csv"]:
        assert Path(f"ours.{suffix}").read_bytes() == Path(f"theirs.{suffix}").read_bytes()


def test_warnings_point_at_the_callers_line():
    Path("coloured.csv").write_text("stream,src,dst,period,colour\na,1,2,4,red\n")
    with pytest.warns(nowait.InputWarning, match="coloured.csv.*colour") as caught:
        Problem.read("coloured.csv")
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(nowait.InputWarning, match="1,?522"):
        Problem.from_network(LINKS, [("jumbo", "a", "b", 9000, 10**6)], ethernet=True)


def test_a_charset_holds_for_the_problem_and_its_schedules():
    Path("streams.csv").write_text("stream,src,dst,period\nтормоз,1,2,4\n", encoding="cp1251")
    Path("schedule.csv").write_text("stream,frame,time\nтормоз,0,3\n", encoding="cp1251")
    problem = Problem.read("streams.csv", charset="windows-1251", routing="shortest")
    assert problem.verify("schedule.csv") == []
    assert problem.keeping("schedule.csv").solve().times == {"тормоз": [3]}


def test_inputs_are_not_overwritten():
    original = Path(shutil.copy("examples/metro.csv", "metro.csv")).read_bytes()
    problem = Problem.read("metro.csv", routing="shortest")
    for write in problem.write, problem.solve().write:
        with pytest.raises(nowait.Error, match="cannot write"):
            write("./metro.csv")
    assert Path("metro.csv").read_bytes() == original


def test_a_path_need_not_be_utf8():
    Path("caf\udce9.csv").write_text("stream,src,dst,period\na,1,2,0\n")
    with pytest.raises(nowait.Error, match=r"caf.*\.csv:2"):
        Problem.read("caf\udce9.csv")


@pytest.mark.parametrize("call, message", [
    (lambda: Problem("file.csv"), "Problem.read"),
    (lambda: Problem.read("absent.csv"), "cannot read absent.csv"),
    (lambda: Problem.read("examples/metro.csv\0.bak"), "must be a path"),
    (lambda: Problem.read("examples/metro.csv", charset="runes"), "runes"),
    (lambda: Problem.read(None), "must be a path"),
    (lambda: Problem.read("examples/line/streams.csv"), "streams.csv:2"),
    (lambda: Problem.read("examples/metro.csv", strickt=True), "unknown rule 'strickt'"),
    (lambda: Problem.read("examples/metro.csv", strict="no"), "True or False"),
    (lambda: Problem.read("examples/metro.csv", routing="any"), "routing: .*search.*shortest"),
    (lambda: Problem.read("examples/metro.csv", ethernet=True), "timed"),
    (lambda: Problem.from_streams("streams.csv"), "must be a list"),
    (lambda: Problem.from_streams(("a", 1, 2, 4)), r"streams\[0\]: a row must be a list"),
    (lambda: Problem.from_streams([("a", 1, 2)]), r"streams\[0\]: it lacks period"),
    (lambda: Problem.from_streams([("a", 1, 2, 4, 0, 0)]), "it has 6 values"),
    (lambda: Problem.from_streams([{"name": "a", "colour": 1}]), "unknown field 'colour'"),
    (lambda: Problem.from_streams([("a", 1, 2, 4), ("b", 1, 2, 2.5)]), r"streams\[1\]: the period .* 2.5"),
    (lambda: Problem.from_streams([("a", 1, 2, float("inf"))]), "whole number"),
    (lambda: Problem.from_streams([("a", 1, 2, 2**64)]), "the period must be from"),
    (lambda: Problem.from_streams([("a", -1, 2, 4)]), "src must be from"),
    (lambda: Problem.from_streams([("a", 1, 2, 0)]), "stream 'a'"),
    (lambda: Problem.from_streams([("a", 1, 2, 4, -1)]), "stream 'a'"),
    (lambda: Problem.from_streams([("a", 1, 2, 4)] * 2), "duplicate name"),
    (lambda: Problem.from_streams([(" a", 1, 2, 4)]), "no space"),
    (lambda: Problem.from_streams([("\ud800", 1, 2, 4)]), "valid Unicode"),
    (lambda: Problem.from_network(LINKS, [("f", "a", "z", 1, 1000)]), "unknown node 'z'"),
    (lambda: Problem.from_network(LINKS, [("f", "a", [], 1, 1000)]), "stream 'f'"),
    (lambda: Problem.from_network(LINKS, [STREAM], tick=0), "tick: .*at least 1 ns"),
    (lambda: Problem.from_network(LINKS, [STREAM], cycles=0), "cycles"),
    (lambda: Problem.from_network(LINKS, [STREAM]).write("alone.csv"), "second file"),
    (lambda: Problem.from_network(LINKS, [STREAM]).write("same.csv", "./same.csv"), "cannot write"),
    (lambda: Problem.generate("rign"), "did you mean 'ring'"),
    (lambda: Problem.generate("tight", load=95), "1 is 100%"),
    (lambda: Problem.generate("tight", fullness=0.5), "takes a fullness"),
    (lambda: Problem.generate("tight", timed=True), "can be timed"),
    (lambda: Problem.generate("tight", sizes=64), "only a timed problem has sizes"),
    (lambda: Problem.generate("line", sizes=(99, 64)), "the sizes: '64' is too small"),
    (lambda: Problem.generate("random", cars=2), "only a train"),
    (lambda: Problem.generate("random", periods=[0]), "positive"),
    (lambda: Problem.generate("ring", streams=-1), "streams"),
    (lambda: Problem.generate("random").solve("exakt"), "did you mean 'exact'"),
    (lambda: Problem.generate("random").solve(time_limit=float("nan")), "time limit"),
    (lambda: Problem.generate("random").solve(threads=-1), "threads"),
    (lambda: Problem.generate("random").write("absent/streams.csv"), "cannot write"),
    (lambda: Problem.from_streams([("a", 1, 2, 4), ("b", 1, 2, 6)]).solve("paper"), "does not cover"),
])
def test_bad_input_raises_error(call, message):
    with pytest.raises(nowait.Error, match=message):
        call()
