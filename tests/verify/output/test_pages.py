import re
import shlex
import subprocess
import sys
import warnings
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest

from seatproof.methods import InputError, divisor_method
from seatproof.verify import Matrix, apportion, audit, catalog, check, run, table

HOSTILE = ["<script>alert(1)</script>", r"$\frac{$ & url(#x) {0}", "日本\x1b[31m\u202e\"'"]


@pytest.fixture
def hostile():
    return audit("hamilton", dict(zip(HOSTILE, [3, 3, 1], strict=True)), "2..4", property="alabama")


def test_a_page_stands_alone_and_is_always_the_same(parse):
    result = check("hamilton", "alabama", states=3, house="..4", jobs=1)
    html = result.to_html()
    page = parse(html)
    assert html == result.to_html()
    assert page.tags.count("svg") == 2
    assert not {"script", "link", "img", "image", "iframe"} & set(page.tags) and "@import" not in html
    ids = page.values("id")
    targets = [*page.values("href"), *page.values("xlink:href"), *re.findall(r"url\((.*?)\)", html)]
    assert len(ids) == len(set(ids)) and set(targets) == {f"#{one}" for one in ids}
    for words in ("refuted", "3 states, house 1..4", "assumes", "Keep the votes, and take a house of 4", "Sampled at"):
        assert words in page.text


def test_names_stay_text(parse, hostile, tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        html = hostile.to_html()
        hostile.save_figure(tmp_path / "f.pdf")
    page = parse(html)
    assert "script" not in page.tags and "\x1b" not in html and "\u202e" not in html
    assert {HOSTILE[0], HOSTILE[1], "日本\\x1b[31m\\u202e\"'"} <= set(page.within("td"))
    assert {"<script>alert(1)</scr…", HOSTILE[1], "日本\\x1b[31m\\u202e\"'"} <= set(page.within("text"))


@pytest.mark.parametrize(("ending", "start"), [("svg", b"<svg"), ("pdf", b"%PDF"), ("PNG", b"\x89PNG")])
def test_figures_neither_use_nor_change_the_users_settings(tmp_path, ending, start):
    result, path = audit("webster", {"$a_$": 5, "日本": 3}, "2..4", property="quota"), tmp_path / f"f.{ending}"
    result.save_figure(path)
    plain = path.read_bytes()
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        before = matplotlib.rcParams.copy()
        result.save_figure(path)
        assert dict.__eq__(matplotlib.rcParams, before)
    assert plain.startswith(start) and path.read_bytes() == plain
    if ending == "svg":
        assert "$a_$" in ElementTree.fromstring(plain).itertext()


@pytest.mark.parametrize(
    ("method", "prop", "options", "words"),
    [
        ("nis", "proportional", {"states": 5, "house": 6}, "demanded"),
        ("webster", "quota", {"states": 4, "house": 2}, "tied outcomes"),
        ("hamilton", "population-monotonicity", {"states": 3, "house": 2}, "The second election has votes"),
        ("hamilton", "coherence", {"states": 3, "house": 2}, "Leave out state"),
        ("priority", "anonymity", {"states": 2, "house": 1}, "swap places in the input"),
        ("adams", "improving-proportionality", {"states": 3, "house": "..8"}, "grows from"),
        ("jefferson", "quota", {"states": 2, "house": 6, "threshold": "20%"}, "jefferson --threshold 1/5 gives"),
        ("stationary:0..1", "quota", {"states": 3, "house": "..3"}, "Outcomes of stationary:"),
        ("stationary:0..1", "alabama", {"states": 3, "house": 2}, "No sampled point fails"),
        ("hamilton", "majority", {"states": 2, "house": 2}, "vacuous"),
        ("quota", "proportional-consistency", {"states": 3, "house": "..40", "timeout": "0.001"}, "unknown"),
    ],
)
def test_every_kind_of_counterexample_and_verdict(parse, method, prop, options, words):
    result = check(method, prop, **options, jobs=1)
    page = parse(result.to_html())
    assert words in page.text and "--load" not in page.text
    assert page.within("b")[0] == result.verdict
    if found := result.counterexample:
        assert page.tags.count("li") == len(found.instances) + 1
        assert found.violation.explain() in page.within("p")


@pytest.mark.parametrize(
    "make",
    [
        lambda: check("nis", states=5, house="..6", lambda_="2/3", ties="exclude", jobs=1),
        lambda: audit("hamilton", ["3", "3", "1/3", "0", "1.5"], "2..9", threshold="5%", exempt=["3"]),
        lambda: audit("jefferson", [50, 3, 3], "5..9", property=["quota", "coherence"], max_seats=[8, None, None]),
        lambda: table(["hamilton", "jefferson"], ["quota"], states=3, house="..5", jobs=1),
        lambda: table(["hamilton"], ["quota", "lower-quota"], jobs=1),
    ],
)
def test_the_command_of_a_page_from_python_gives_the_same_result(parse, cli, no_matplotlib, make):
    result = make()
    page = parse(result.to_html())
    _, verb, *words = shlex.split(page.within("pre")[-1])
    assert cli(verb, *words, "--json").json == result.to_json()
    assert "--load" not in page.text


def test_a_method_made_in_python_asks_for_its_file(no_matplotlib):
    result = audit(divisor_method("k + 2/5", name="mine"), [5, 3], 4, property="quota")
    assert "--load FILE.py with a file that registers mine" in result.to_html()


def test_each_cell_of_a_full_matrix_opens_its_own_panel(parse):
    small = table(["hamilton"], ["quota", "alabama"], states=3, house="..4", jobs=1)
    html = small.to_html()
    assert parse(html).values("href")[:2] == ["#cell-1-1", "#cell-1-2"]
    proof, witness = (parse(part).text for part in html.split("<section")[1:])
    assert "satisfies quota" in proof and "3 states, house 1..4" in proof and "assumes" in proof
    assert "the Alabama paradox" in witness
    full = Matrix(tuple(f"m{i}" for i in range(21)), tuple(f"p{i}" for i in range(18)), small.cells * 189).to_html()
    assert len(set(re.findall('id="(.*?)"', full))) == 378 and len(full) < 1_000_000


def test_a_big_audit_makes_a_small_page(parse):
    result = audit("jefferson", [1000 + 37 * i**3 for i in range(50)], "50..500", property="quota")
    html = result.to_html()
    assert len(result.violations) > 200 and len(html) < 500_000
    assert "The first 50 of the" in html and "shown for the states concerned" in html


def test_a_failed_claim_is_open(parse, tmp_path):
    file = tmp_path / "my claims.toml"
    file.write_text(
        "version = 1\n[[claim]]\n"
        'name = "<i>mine"\nmethod = "hamilton"\nproperty = "alabama"\nstates = "3"\nexpect = "proved"\n'
    )
    page = parse(run(file, jobs=1).to_html())
    assert ("details", {"open": None}) in page.elements and "i" not in page.tags
    assert "FAILED, expected proved" in page.text and "the Alabama paradox" in page.text
    assert shlex.split(page.within("pre")[-1]) == ["seatproof", "run", str(file)]


def test_results_show_as_tables_in_jupyter(parse, hostile):
    seats = apportion("hamilton", dict.fromkeys(HOSTILE, 1), 3)
    for result in (hostile, seats, catalog(), check("hamilton", "quota", jobs=1)):
        shown = parse(result._repr_html_())
        assert "table" in shown.tags and not {"script", "html", "svg"} & set(shown.tags)
    assert HOSTILE[0] in parse(seats._repr_html_()).within("td")
    assert HOSTILE[0] in parse(seats.to_html()).within("td")


def test_nothing_to_draw(tmp_path):
    proved = check("hamilton", "quota", states=4, jobs=1)
    for result in (proved, replace(proved, verdict="unknown"), catalog()):
        with pytest.raises(InputError, match="nothing to draw"):
            result.save_figure(tmp_path / "f.svg")
    assert not list(tmp_path.iterdir())


def test_matplotlib_is_imported_only_to_draw_and_pyplot_never():
    script = """
import sys
from seatproof.verify import apportion, audit
result = audit("webster", [5, 3], 4, property="quota")
result._repr_html_(), apportion("webster", [5, 3], 4).to_html()
assert "matplotlib" not in sys.modules
assert "<svg" in result.to_html() and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)
