"""Has CMake build the compiled part of the Python package. pyproject.toml describes the rest."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import setuptools
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    """In the environment, CMAKE_ARGS adds options and CMAKE_BUILD_PARALLEL_LEVEL limits the jobs."""

    def build_extension(self, extension: Extension) -> None:
        if shutil.which("cmake") is None:
            sys.exit("Building nowait needs cmake and the other packages that docs/python.md lists.")
        folder = Path(self.build_temp).resolve()
        options = ["-DNOWAIT_BUILD_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
        options += ["-DCMAKE_UNITY_BUILD=ON"] + shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        # Without --fresh, the options of an earlier install would stay in force.
        subprocess.run(["cmake", "--fresh", "-S", ROOT, "-B", folder, *options], check=True)
        subprocess.run(["cmake", "--build", folder, "--target", "nowait_python", "-j", jobs], check=True)
        target = Path(self.get_ext_fullpath(extension.name))  # type: ignore[no-untyped-call]
        target.parent.mkdir(parents=True, exist_ok=True)
        for name in target.name, "THIRD-PARTY-LICENSES":
            shutil.copy(folder / "python" / "nowait" / name, target.parent)


def version() -> str:
    return str(re.findall(r"project\(nowait VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def licence() -> dict[str, Any]:
    """setuptools 77 brought a field for SPDX expressions, and deprecated the one that earlier ones need."""
    is_recent = int(setuptools.__version__.split(".")[0]) >= 77
    return {"license_expression" if is_recent else "license": "MIT"}


setup(
    version=version(),
    **licence(),
    ext_modules=[Extension("nowait._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    # The C++ build has the folder "build".
    options={"build": {"build_base": "build-pip"}},
)
