import ast
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

PARTS = ("methods", "specs", "verify")


def sources(root):
    return [
        path
        for part in PARTS
        for path in (root / part).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    ]


def imports(root):
    """Pairs of paths: a file, and a module or folder of the project that it imports from."""
    for path in (path for path in sources(root) if path.suffix == ".py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("seatproof.")):
                start = path.parents[node.level - 1] if node.level else root
                yield path, start.joinpath(*(node.module or "").removeprefix("seatproof.").split("."))


def test_imports_run_one_way(root):
    for path, source in imports(root):
        assert PARTS.index(source.relative_to(root).parts[0]) <= PARTS.index(path.relative_to(root).parts[0]), path


def test_a_folder_is_imported_through_its_interface_and_never_by_its_own_subfolder(root):
    for path, source in imports(root):
        folder = source if source.is_dir() else source.parent
        if folder.parent != root and folder != path.parent:
            assert source.is_dir(), (path, source)
            assert folder not in path.parents, (path, source)


@pytest.mark.parametrize("planted", ["", "def late():\n    from .._checking import CheckResult\n"])
def test_the_layer_check_fails_on_an_upward_import(root, tmp_path, planted):
    for part in PARTS:
        shutil.copytree(root / part, tmp_path / "seatproof" / part, ignore=shutil.ignore_patterns("__pycache__"))
    with open(tmp_path / "seatproof" / "verify" / "_output" / "text.py", "a", encoding="utf-8") as file:
        file.write(planted)
    words = [Path(sys.executable).with_name("lint-imports"), root / "pyproject.toml", "--no-cache"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "BROKEN" in done.stdout) == ((1, True) if planted else (0, False)), done.stdout


@pytest.fixture
def repository(root, tmp_path):
    copy = tmp_path / "repository"
    for path in [*sources(root), root / "pyproject.toml", root / "README.md"]:
        (copy / path.relative_to(root)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy / path.relative_to(root))
    for words in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Copy"],
    ):
        subprocess.run(["git", *words], cwd=copy, check=True, capture_output=True)
    return copy


@pytest.mark.slow
def test_a_wheel_from_a_git_url_is_whole_and_runs_elsewhere(root, repository, tmp_path):
    pip = [sys.executable, "-m", "pip", "-q"]
    subprocess.run(
        [*pip, "wheel", "--no-deps", "-w", tmp_path, f"git+{repository.as_uri()}"], check=True, capture_output=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert packed == {f"seatproof/{path.relative_to(root).as_posix()}" for path in sources(root)}

    site = tmp_path / "site"
    subprocess.run([*pip, "install", "--no-deps", "--target", site, wheel], check=True, capture_output=True)
    # -S leaves out the editable install's hook, and the libraries are then found by path.
    found = {"PYTHONPATH": f"{site}:{sysconfig.get_path('purelib')}"}
    done = subprocess.run(
        [sys.executable, "-S", site / "bin" / "seatproof", "check", "lar"], cwd=tmp_path, env=found, capture_output=True
    )
    assert (done.returncode, done.stdout[:6]) == (0, b"proved")
