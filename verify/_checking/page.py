"""What the page and the pictures of a check hold."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from seatproof.specs._base import numbered

from .._output import Facts, Headline, Page, first_of, instructions, labelled, markup, worked

if TYPE_CHECKING:
    from .._output.pictures import Pictures
    from .verdict import CheckResult


def check_body(result: CheckResult, level: int = 2) -> str:
    found, summary = result.counterexample, result._question.prop.summary
    rows = [("property", summary)] if summary else []
    rows += first_of(Facts, result._blocks()).rows
    if result.verdict != "proved":
        # The terminal leaves these out, but a page is read by people who did not run the command.
        grounds = [*result.assumptions]
        if found:
            smaller = [f"for ruling out smaller ones: {'; '.join(grounds)}"] if result.strategies else []
            grounds = ["for the counterexample: nothing, as it was replayed in exact arithmetic", *smaller]
        rows += labelled("assumes", grounds)
    body = markup.facts(Facts(tuple(rows)))
    if found:
        names = numbered(len(found.instances[0].votes))
        body += markup.tag(f"h{level}", "The counterexample, step by step") + worked(
            found._method, found.violation, names
        )
    return body


def nested_check(result: CheckResult) -> str:
    return check_body(result, 3) + markup.tag("h3", "Reproduce it") + instructions(result._command, result._used)


def pictures_of(result: CheckResult) -> Pictures:
    from .._output.pictures import EXAMPLE_VOTES, Pictures, PictureSubject, example_house

    question, found = result._question, result.counterexample
    method, two = question.method, question.prop.two_elections
    if found:
        method, house, votes, role = found._method, found.house, found.instances[0].votes, "counterexample"
        other = found.instances[-1].votes
    elif result.verdict == "proved" and 3 in question.states:
        house = example_house(question.house.low, question.house.high)
        votes, other, role = EXAMPLE_VOTES, EXAMPLE_VOTES, ""
        if values := method.parameter:
            method = method.at(Fraction(values.low + values.high, 2))
    else:
        return Pictures(None)
    names, second = numbered(len(votes)), other if two else None
    return Pictures(
        PictureSubject(method, question.prop, house, names, votes, role, second, question.lambdas, question.tie_free)
    )


def page_of(result: CheckResult) -> Page:
    return Page(first_of(Headline, result._blocks()), [check_body(result)], (), result._command, result._used)
