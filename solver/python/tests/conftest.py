"""What the tests share. They hold the module against the program, which NOWAIT_PROGRAM may name."""

import json
import os
import subprocess
from pathlib import Path

import pytest

import nowait

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Every test runs in a folder of its own, in which it finds the examples."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(nowait.__file__).parents[1]))


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program():
    """Runs the program, checks its exit code, and returns what it printed."""
    def run(*words, exit_code=0):
        command = [os.environ.get("NOWAIT_PROGRAM", ROOT / "build" / "nowait"), *map(str, words)]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=300)
        assert ended.returncode == exit_code, ended.stdout + ended.stderr
        return ended.stdout
    return run


@pytest.fixture
def example():
    """Reads the timed example of a name."""
    def read(name, **rules):
        return nowait.Problem.read(f"examples/{name}/streams.csv", f"examples/{name}/topology.csv", **rules)
    return read


@pytest.fixture
def tas_benchmark():
    """The name of a file with what no CSV file can hold: sizes that include preamble and gap."""
    link = {"transmissionRate": 0.125, "propagationDelay": 100}
    stream = {"type": "TT", "period": 100_000, "maxFrameSize": 84, "talker": "a", "listeners": ["b"]}
    Path("whole.json").write_text(json.dumps({
        "nodes": [{"name": "a", "isBridge": False}, {"name": "b", "isBridge": False},
                  {"name": "s", "isBridge": True, "processingDelay": 1000}],
        "links/ports": [{"name": "L0", "source": "a", "destination": "s", **link},
                        {"name": "L1", "source": "s", "destination": "b", "gclEntries": 8, **link}],
        "streams": [{"name": "f", **stream}, {"name": "g", **stream}],
    }))
    return "whole.json"
