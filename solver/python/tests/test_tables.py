"""Problems from tables, graphs and quantities, and what a problem shows of itself."""

import datetime
import random
from pathlib import Path

import networkx
import pandas
import pytest

import nowait
from nowait import Link, Problem, Stream

LINKS = [("a", "s"), ("s", "b")]


def contents(problem):
    return problem.stream_columns(), problem.link_columns(), problem.streams


@pytest.mark.filterwarnings("ignore:.*parallel link", "ignore:.*also talks or listens")
def test_takes_our_own_files_as_pandas_loads_them(root):
    folders = [file.parent for file in root.glob("examples/*/topology.csv")]
    folders.append(root / "cli/tests/kernel/mixed")
    assert len(folders) > 6
    for folder in folders:
        files = folder / "streams.csv", folder / "topology.csv"
        streams, links = (pandas.read_csv(file, comment="#") for file in files)
        expected = contents(Problem.read(*files))
        assert contents(Problem.from_network(links, streams)) == expected, folder
        assert contents(Problem.from_network(links.convert_dtypes(), streams.convert_dtypes())) == expected
    schedule = pandas.read_csv(folder / "schedule.csv")
    assert Problem.read(*files).verify(schedule) == []


def test_shows_every_field_and_takes_it_back():
    links = [Link("a", "s", "100 Mbit/s", "2 us", 13, "24 B", True, q_num=4), ("s", "b"), ("s", "c")]
    stream = Stream("f", "a", ["b", "c"], "1 KiB", "1 ms", "900 us", 7, [["a", "s", "b"], ["s", "c"]], 3,
                    datetime.timedelta(microseconds=5), pandas.Timedelta(950_001), 2, priority=6, weight=9)
    problem = Problem.from_network(links, [stream], guard="1 us")
    assert problem.links[0] == ("a", "s", 10**8, 2000, 13, 24, True) and problem.links[0].q_num == 4
    assert {column: cell for column, (cell,) in problem.stream_columns().items()} == {
        "stream": "f", "src": "a", "dst": ["b", "c"], "size": 1024, "period": 10**6, "deadline": 900_000,
        "jitter": 7, "route": "a>s|s>b|s>c", "earliest": 3, "latest": 5000, "due": 950_001, "burst": 2,
        "priority": 6, "weight": 9,
    }
    (profile,) = problem.streams
    assert (profile.size, profile.deadline, profile.priority, profile.weight) == (1024, 900_000, 6, 9)
    assert problem.rules["guard"] == 1000 and problem.rules["routing"] == "search"
    tables = problem.link_columns(), problem.stream_columns()
    for parts in (
        tables, map(pandas.DataFrame, tables), (problem.links, problem.streams), (problem.graph(), [stream]),
        (problem.links, pandas.DataFrame(tables[1]).to_dict("records")),
    ):
        assert contents(Problem.from_network(*parts, **problem.rules)) == contents(problem)
    assert (stream._replace(size=1).weight, stream._replace(weight=2).weight) == (9, 2)


def test_a_slot_problem_shows_its_streams_and_line():
    problem = Problem.from_streams([nowait.ChainStream("f", 1, 3, 4, weight=5), ("g", 3, 2, 8, 1)])
    assert problem.stream_columns() == {
        "stream": ["f", "g"], "src": [1, 3], "dst": [3, 2], "period": [4, 8], "jitter": [None, 1],
        "weight": [5, 1],
    }
    for streams in problem.stream_columns(), problem.streams:
        assert [(own, own.weight) for own in Problem.from_streams(streams).streams] == [
            (own, own.weight) for own in problem.streams
        ]
    assert sorted(problem.graph().edges) == [("1", "2"), ("2", "1"), ("2", "3"), ("3", "2")]


def test_any_name_arrives_unchanged():
    draw, letters = random.Random(1), "a1'\",;#=[]()>|\\ \n.é"
    for _ in range(150):
        names = {"".join(draw.choices(letters, k=draw.randint(1, 4))).strip() for _ in range(12)}
        talker, switch, first, second, name = draw.sample(sorted(names - {""}), 5)
        links = [(talker, switch), (switch, first), (switch, second)]
        streams = [Stream(name, talker, [first, second], 1, 1000),
                   Stream(first, talker, first, 1, 1000, route=[talker, switch, first])]
        problem = Problem.from_network(links, streams)
        assert [link[:2] for link in problem.links] == links
        assert [own[:3] for own in problem.streams] == [
            (name, talker, (first, second)), (first, talker, (first,)),
        ]


def test_a_graph_has_cables_and_a_digraph_links():
    graph = networkx.Graph([("a", "s", {"rate": "100 Mbit/s"}), ("s", "b", {"propagation": 5})])
    graph.nodes["s"]["processing"] = "2 us"
    back = [("f", "b", "a", 100, "1 ms")]
    assert sorted(link[:5] for link in Problem.from_network(graph, back).links) == [
        ("a", "s", 10**8, 2000, 0), ("b", "s", 10**9, 2000, 5),
        ("s", "a", 10**8, 0, 0), ("s", "b", 10**9, 0, 5),
    ]
    with pytest.raises(nowait.Error, match="stream 'f'"):
        Problem.from_network(networkx.DiGraph(LINKS), back)
    graph.edges["a", "s"]["bandwidth"] = 10
    graph.nodes["s"]["delay"] = 10
    with pytest.warns(nowait.InputWarning) as caught:
        Problem.from_network(graph, back)
    assert ["'delay'" in str(caught[0].message), "'bandwidth'" in str(caught[1].message)] == [True, True]


def test_routes_may_be_the_paths_of_networkx():
    grid = networkx.grid_2d_graph(3, 3)
    networkx.set_node_attributes(grid, True, "forwards")
    routes = list(networkx.all_shortest_paths(grid, (0, 0), (1, 1)))
    problem = Problem.from_network(grid, [
        Stream("f", (0, 0), (1, 1), 100, 10_000, route=routes[0]), Stream("g", (0, 0), [(1, 1)], 100, 10_000),
    ])
    assert problem.streams[0].footprint[0].link == f"(0, 0)>{routes[0][1]}"
    assert problem.verify({"f": [0], "g": [0]}, {"g": routes[1]}) == []
    assert "collide" in problem.verify({"f": [0], "g": [0]}, {"g": routes[0]})[0]


def test_a_table_is_judged_as_a_file_is():
    table = pandas.DataFrame({"stream": ["f", "two\nlines", "h"], "src": 1, "dst": 2, "period": 8})
    with pytest.warns(nowait.InputWarning, match="streams: the column 'colour' is passed over"):
        Problem.from_streams(table.assign(colour=1))
    padded = table.assign(stream=[" f", "g ", "h"]).rename(columns={"period": " Period"})
    assert [stream.name for stream in Problem.from_streams(padded).streams] == ["f", "g", "h"]
    with pytest.raises(nowait.Error, match=r"streams\[2\]: stream 'h': column 'weight'"):
        Problem.from_streams(table.assign(weight=[1, 2, 0]))
    with pytest.raises(nowait.Error, match="the header lacks the column 'period'"):
        Problem.from_streams(table.drop(columns="period"))
    with pytest.raises(nowait.Error, match=r"links\[1\]: column 't_proc': '2 m'"):
        Problem.from_network([("a", "s"), Link("s", "b", processing="2 m")], [])
    with pytest.raises(nowait.Error, match="redundancy"):
        Problem.from_network(LINKS, [dict(name="f", src="a", dst="b", size=1, period=99, redundancy=17)])


def test_other_rules_must_suit_the_kept_streams():
    problem = Problem.from_network(LINKS, [(name, "a", "b", 100, 10_000) for name in "fg"])
    kept = problem.keeping({"f": [0], "g": [900]})
    assert kept.with_rules(guard=100).solve().times == {"f": [0], "g": [900]}
    with pytest.raises(nowait.Error, match="cannot be kept"):
        kept.with_rules(guard=101)


def test_exports_what_the_program_does(program, example):
    problem = example("line", ethernet=True, clock_error="2 us")
    solution = problem.solve()
    solution.write("schedule.csv")
    program("export", "examples/line/streams.csv", "schedule.csv", "--network", "examples/line/topology.csv",
            "--out", "theirs", *"--ethernet --format taprio --offload --slack 2us --class 5".split(),
            "--max-entries", 20, "--clock-error", "2us")
    theirs = {file.name: file.read_bytes() for file in Path("theirs").iterdir()}
    options = dict(format="taprio", offload=True, txtime=False, slack="2 us", traffic_class=5, max_entries=20)
    for folder, schedule in ("ours", solution), ("from-file", "schedule.csv"):
        problem.export(schedule, out=folder, **options)
        assert {file.name: file.read_bytes() for file in Path(folder).iterdir()} == theirs
    with pytest.warns(nowait.InputWarning) as caught:
        problem.export(solution, out="igc", format="taprio", device="igc", slack="7 us", traffic_class=5)
    assert any("deadline of 1 stream: 'trigger'" in str(warning.message) for warning in caught)
    assert "num_tc 4" in Path("igc/plc.sh").read_text()
    for schedule, wrong, message in (
        (solution, {"slak": 1}, "did you mean 'slack'"), (solution, {"format": "yang-xml"}, "cannot honour"),
        (solution, {"format": "yang"}, "unknown format"), (dict.fromkeys(solution.times, 0), {}, "invalid"),
    ):
        with pytest.raises(nowait.Error, match=message):
            problem.export(schedule, out="refused", **{**options, **wrong})
    assert not Path("refused").exists()


def test_exports_a_part_of_the_streams(example):
    problem = example("line", ethernet=True, clock_error="2 us")
    times = dict(problem.solve().times)
    del times["trigger"]
    problem.write_schedule("some.csv", times)
    for folder, schedule in ("from-times", times), ("from-file", "some.csv"):
        with pytest.raises(nowait.Error, match="trigger"):
            problem.export(schedule, format="yang-xml", out=folder, traffic_class=5)
        problem.export(schedule, format="yang-xml", out=folder, traffic_class=5, partial=True)
        rows = Path(folder, "injections.csv").read_text().splitlines()[1:]
        assert {row.split(",")[2] for row in rows} == set(times)
