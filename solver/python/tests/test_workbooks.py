"""An engineer's own tables, as files and as data frames."""

import pickle
from pathlib import Path

import nowait
import pandas
import pytest
from nowait import Problem

CASE = Path(__file__).resolve().parents[3] / "cli" / "tests" / "cases" / "workbook"


def read_train():
    with pytest.warns(nowait.InputWarning, match="'Talker' as src"):
        return Problem.read(CASE / "train.xlsx")


def test_a_workbook_is_a_problem_and_can_be_pickled():
    problem = read_train()
    assert (len(problem.streams), len(problem.links)) == (200, 70)
    assert pickle.loads(pickle.dumps(problem)).streams == problem.streams


def test_data_frames_may_have_the_same_headers():
    cables, messages = (pandas.read_csv(CASE / name) for name in ("cables.csv", "messages.csv"))
    with pytest.warns(nowait.InputWarning, match="as rate in Mbit/s"):
        problem = Problem.from_network(cables, messages)
    train = read_train()
    assert (problem.links, problem.streams) == (train.links, train.streams)


def test_a_column_of_speeds_leaves_no_link_its_default_rate():
    with pytest.warns(nowait.InputWarning, match="as rate"):
        problem = Problem.from_network({"link": ["a>b"], "Speed (Mbit/s)": [100]}, [])
    assert problem.links[0].bits_per_second == 100_000_000
    with pytest.raises(nowait.Error, match="lacks the column 'rate'"):
        Problem.from_network({"From": ["a"], "To": ["b"], "Speed (MB/s)": [100]}, [])
