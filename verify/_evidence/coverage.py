"""What a manifest claims, and whether its obligations and its witness add up to that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from seatproof.methods._base import Misbehaved, solve
from seatproof.methods._basics import WholeRange
from seatproof.specs._base import ProvableProperty, trials
from seatproof.specs._properties import DECLARED, RETURNS_SEATS

from .._output import violation_json
from .._search import EVERY_HOUSE, Obligation, Question, Replay, Step, cases, declarations, proofs, supports
from .stored import StoredQuery
from .writing import witness_from

_DATA = "property", "lambda", "instances", "demanded"

Part = tuple[WholeRange, WholeRange]
"""Numbers of states, and houses."""


def closed_parts(question: Question, manifest: dict[str, Any]) -> list[Part]:
    """Where the verdict says that there is no counterexample."""
    states, houses = question.states, question.house
    if manifest["verdict"] in ("proved", "vacuous"):
        return [(states, houses)]
    if manifest["verdict"] == "refuted" and manifest["counterexample"]["minimal"]:
        witness = witness_from(manifest["witness"])
        count = len(witness.votes[0])
        fewer = [(WholeRange(states.low, count - 1), houses)] * (count > states.low)
        smaller = [(WholeRange(count, count), WholeRange(houses.low, witness.house - 1))]
        return fewer + smaller * (witness.house > houses.low)
    parse = WholeRange.parse
    return [(parse(part["states"], "states", 2), parse(part["house"], "house")) for part in manifest["closed"]]


def well_founded(question: Question, files: Sequence[StoredQuery]) -> set[Obligation]:
    """The closed obligations, less those that rest on a declaration for which there are none."""
    have = {one.obligation for one in files if one.answer == "unsat"}

    def stands(one: StoredQuery) -> bool:
        if one.obligation.part in DECLARED:
            return True
        part = question.part(one.obligation.part)
        needed = (ways for use in one.uses for _, ways in declarations(question, part, use))
        return all(any(map(have.issuperset, ways)) for ways in needed)

    return have - {one.obligation for one in files if not stands(one)}


def lacks_later_lemmas(question: Question, have: set[Obligation]) -> bool:
    """Whether the folder has some of the method's lemmas but not all, as those of an earlier release may."""
    lemmas = {lemma.name for lemma in question.method.plain.lemmas(None)}
    return 0 < len(lemmas & {one.name for one in have if isinstance(one, Step)}) < len(lemmas)


def gaps(question: Question, have: set[Obligation], where: Part, premise: bool) -> Iterator[str]:
    """What is missing for these states and houses. The houses lie within the question's."""
    states, houses = where

    def proved(part: ProvableProperty, count: int | None) -> bool:
        wide = (question, question.with_house(EVERY_HOUSE))
        return not premise and any(have.issuperset(needed) for one in wide for needed in proofs(one, part, count))

    for part in (part for part in question.prop.parts if not proved(part, None)):
        if states.high is None:
            yield f"nothing covers {part.name} for any number of states"
        for count in (count for count in states.up_to(0) if not proved(part, count)):
            if houses.high is None:
                yield f"nothing covers {part.name} for {count} states and every house"
                continue
            every = (
                replace(case, premise=premise) for h in houses.up_to(0) for case in cases(question, [part], count, h)
            )
            missing: Obligation | None = next((one for one in every if one not in have), None)
            if missing := missing or next((one for one in supports(question, part) if one not in have), None):
                yield f"the obligations do not cover the scope; one that is missing: {missing}"


def replays(question: Question, manifest: dict[str, Any]) -> bool:
    """The counterexample, as data and whatever its wording; or for a proof, the election that meets the premise."""
    witness, found = witness_from(manifest["witness"]), manifest["counterexample"]
    interval, (votes, *other) = question.method.parameter, witness.votes
    valid = (
        witness.parameter is None
        if interval is None
        else witness.parameter is not None and witness.parameter in interval
    )
    positive = all(len(row) == len(votes) and min(row) > 0 for row in witness.votes)
    if valid and positive and manifest["verdict"] == "refuted" and found["property"] == RETURNS_SEATS.name:
        try:
            solve(question.method.plain, votes, witness.house)
        except Misbehaved:
            return True
        return False
    if not (valid and positive and len(votes) in question.states and witness.house in question.house):
        return False
    for part, tie_free in product(question.prop.parts, (question.tie_free, True)):
        replay = Replay(
            replace(question, tie_free=tie_free),
            part,
            witness.house,
            witness.parameter,
            manifest["verdict"] == "proved",
        )
        if not replay(witness.votes):
            continue
        every = trials(part, replay.apportioner(), votes, witness.house, question.lambdas, *other[:1])
        shown = (violation_json(one) for trial in every for one in part.violations(trial))
        if replay.premise or any(all(one[key] == found[key] for key in _DATA) for one in shown):
            return True
    return False
