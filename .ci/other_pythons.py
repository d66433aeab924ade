"""Run `make test-tracer` with each supported Python on the PATH or in pyenv, other than the one that runs this."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

SUPPORTED = ["3.11", "3.12", "3.13", "3.14", "3.15"]
PYENV = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")


def find(version):
    """An interpreter of this version that can make a venv, or None."""
    name = f"python{version}"
    for python in filter(None, [shutil.which(name), *sorted(PYENV.glob(f"versions/{version}.*/bin/{name}"))]):
        # The shims of pyenv are on the PATH, but fail unless their version is selected.
        if subprocess.run([python, "-m", "ensurepip", "--version"], capture_output=True).returncode == 0:
            return python
    return None


results = {}
for version in SUPPORTED:
    if version == "{}.{}".format(*sys.version_info):
        continue
    if python := find(version):
        made = subprocess.run(["make", "test-tracer", f"PYTHON={python}", f"VENV=build/python{version}"])
        results[version] = "failed" if made.returncode else "passed"
    else:
        results[version] = "not found, so not tested"
for version, result in results.items():
    print(f"Python {version}: {result}")
sys.exit("failed" in results.values())
