"""The manual, the docstrings, the stub and the example do what they say."""

import ast
import doctest
import inspect
import json
import sys
from pathlib import Path

import nowait


def test_the_manual_and_the_docstrings_run(root):
    # A closing fence would else count as expected output.
    manual = (root / "docs" / "python.md").read_text().replace("```", "")
    for text in manual, nowait.__doc__:
        examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
        result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
        assert result.attempted > 0 and result.failed == 0


def test_all_that_is_public_has_a_docstring():
    public = [getattr(nowait, name) for name in nowait.__all__ if name != "Schedule"]
    for owner in nowait.Problem, nowait.Solution:
        public += [member for name, member in inspect.getmembers(owner) if not name.startswith("_")]
    assert [member for member in public if not member.__doc__] == []


def test_the_example_heuristic_is_compared_with_ours(program, tas_benchmark):
    def verdicts(instances, placeholders, folder):
        greedy = f"greedy='{sys.executable}' examples/python/greedy.py {placeholders}"
        program("compare", *instances.split(), "--methods", "auto", "--external", greedy, "--out", folder)
        runs = map(json.loads, Path(folder, "runs.jsonl").read_text().splitlines())
        return sorted((run["method"], run["verdict"], run["valid"]) for run in runs)

    words = "{instance} {schedule} {network}"
    assert verdicts("examples/metro.csv examples/needs-jitter.csv", words, "slots") == [
        ("auto", "feasible", True), ("auto", "feasible", True),
        ("greedy", "feasible", True), ("greedy", "unknown", None),
    ]
    ring = "examples/ring/streams.csv --network examples/ring/topology.csv"
    for instance, folder in (ring, "timed"), (tas_benchmark, "json"):
        assert verdicts(instance, words, folder) == [("auto", "feasible", True), ("greedy", "feasible", True)]


def test_the_stub_matches_the_compiled_module(root):
    stub = ast.parse((root / "solver" / "python" / "nowait" / "_core.pyi").read_text())

    def check(statements, compiled):
        stated = {node.name: node for node in statements if getattr(node, "name", "_")[0] != "_"}
        assert set(stated) == {name for name, _ in inspect.getmembers(compiled, callable) if name[0] != "_"}
        for name, node in stated.items():
            if isinstance(node, ast.ClassDef):
                check(node.body, getattr(compiled, name))
            else:
                # pybind11 gives a signature in the docstring alone, which is why mypy's stubtest sees none.
                signature = getattr(compiled, name).__doc__.splitlines()[0]
                assert signature.count(": ") == len(node.args.posonlyargs + node.args.args), signature

    check(stub.body, nowait._core)
