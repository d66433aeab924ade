"""A result as one HTML file that needs no network and no scripts."""

from __future__ import annotations

from importlib.metadata import version
from importlib.resources import files

from seatproof.specs._wording import count

from .._audit import AuditResult
from .._claims import ClaimsResult
from .._matrix import Matrix
from .._report import Headline, Result
from .._verdict import CheckResult
from . import markup, sections
from .pictures import Pictures
from .reproduce import command_for, instructions

# A second guard behind the escaping: the browser itself refuses to run or fetch anything.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def _content(result: Result, pictures: Pictures) -> tuple[Headline, list[str]]:
    match result:
        case CheckResult():
            return sections.title_of(result), [sections.check_body(result), pictures.to_html()]
        case AuditResult():
            title = Headline(sections.title_of(result).text, "failed" if result.violations else "passed")
            return title, [sections.audit_overview(result), pictures.to_html(), sections.audit_details(result)]
        case Matrix():
            columns = "1 property" if len(result.properties) == 1 else f"{len(result.properties)} properties"
            return Headline(f"{count(len(result.methods), 'method')} against {columns}"), [sections.matrix_body(result)]
        case ClaimsResult():
            return sections.title_of(result), [sections.claims_body(result)]
    blocks = result._blocks()
    if blocks and isinstance(blocks[0], Headline):
        return blocks[0], [markup.render(block) for block in blocks[1:]]
    return Headline("seatproof"), [markup.render(block) for block in blocks]


def page(result: Result, command: str | None = None, pictures: Pictures | None = None) -> str:
    """`command` is the one that was run, where the caller knows it."""
    title, parts = _content(result, pictures or Pictures(result))
    if command := command or command_for(result):
        parts += [markup.tag("h2", "Reproduce it"), instructions(result, command)]
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        markup.tag("title", f"{title.verdict}: {title.text}" if title.verdict else title.text),
        f"<style>{(files(__package__) / 'page.css').read_text('utf-8')}</style></head>",
        f"<body><main{' class=wide' if isinstance(result, Matrix) else ''}>{markup.headline(title, 1)}",
        *parts,
        f"{markup.tag('footer', 'seatproof ' + version('seatproof'))}</main></body></html>",
    ]
    return "\n".join(lines) + "\n"
