import ast
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

PARTS = ("methods", "specs", "verify")


def sources(root):
    return [
        path
        for part in PARTS
        for path in (root / part).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    ]


def test_imports_run_one_way(root):
    for path in (path for path in sources(root) if path.suffix == ".py"):
        above = PARTS[PARTS.index(path.relative_to(root).parts[0]) + 1 :]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not any(part in ast.unparse(node).replace(".", " ").split() for part in above), path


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
