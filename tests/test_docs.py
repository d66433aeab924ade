"""The docs are run: a reader who types what they say gets what they show."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    """Triples (language, the file that the block belongs in, text)."""
    return re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md", "docs/impossible.md"])
def test_transcripts_are_real(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    transcripts = 0
    for language, file, text in blocks(ROOT / name):
        if file and language != "yaml":
            with open(file, "a", encoding="utf-8") as written:
                written.write("\n" * bool(written.tell()) + text)
        elif language == "console":
            command, _, shown = text.partition("\n")
            pattern = ".*".join(map(re.escape, shown.split("...\n")))
            assert re.fullmatch(pattern, cli("", *shlex.split(command)[2:]).out, re.S), command
            transcripts += 1
    assert transcripts
    for made in (path for path in tmp_path.iterdir() if path.is_file()):
        (shipped,) = (ROOT / "examples").rglob(made.name)
        assert made.read_text(encoding="utf-8") == re.sub(r'^""".*?"""\s*', "", shipped.read_text(encoding="utf-8"))


README_SHELL = "".join(text for language, _, text in blocks(PAGES[0]) if language == "sh")
README_COMMANDS = re.findall(r"^seatproof (.*?) *(?:#.*)?$", README_SHELL, re.M)
FINDING_A_FAILURE = ("check hamilton ", "audit hamilton ")


@pytest.mark.slow
@pytest.mark.readme
@pytest.mark.parametrize("command", README_COMMANDS)
def test_the_readmes_commands_run(cli, monkeypatch, command):
    monkeypatch.chdir(ROOT)
    ran = cli(command)
    assert ran.out
    assert ran.code == (1 if command.startswith(FINDING_A_FAILURE) else 0), ran


def test_the_tutorial_takes_under_40_lines():
    code = "".join(text for _, file, text in blocks(ROOT / "docs" / "tutorial.md") if file)
    assert 0 < code.count("\n") < 40


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], anchor
