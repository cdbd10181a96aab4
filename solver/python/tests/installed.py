"""Uses the package that pip has installed in the running interpreter's environment."""

import importlib.metadata
import sys
from pathlib import Path

import nowait

package = Path(nowait.__file__).resolve().parent
assert package.is_relative_to(Path(sys.prefix).resolve()), package
assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
assert importlib.metadata.version("nowait") == nowait.__version__
assert "LICENSE" in [file.name for file in importlib.metadata.files("nowait")]

problem = nowait.Problem.from_streams([("brake", 1, 4, 8), ("doors", 2, 4, 4)])
for method in "auto", "z3":
    solution = problem.solve(method)
    assert problem.verify(solution) == []
    assert "brake" in problem.draw(solution)
assert nowait.compare([problem], [lambda _: solution])[0]["valid"]
