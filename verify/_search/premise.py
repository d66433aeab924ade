"""A proof counts only if something in its scope meets the premise. This finds such an election."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Literal

from seatproof.methods._basics import Votes, time_left

from .question import Question
from .search import Search
from .witness import Replay, Witness


def _guesses(question: Question) -> Iterator[tuple[int, Votes]]:
    """Simple elections of the scope, which spare the solver its work in nearly every case."""
    low, high = question.house.low, question.house.high
    for states in question.counts[:3]:
        step = question.lambdas.high.denominator
        units = (unit * factor for unit in (step, step + 1, 2 * step) for factor in (1, states))
        houses = chain(range(low, low + 12), (-(-low // unit) * unit for unit in units), [high] if high else [])
        for house in dict.fromkeys(house for house in houses if house in question.house):
            rest = range(1, states)
            yield house, (4 * house * states * states, *rest)
            yield house, tuple(100 * house * states - i for i in range(states))
            yield house, (max(1, house - states + 1), *(1 for _ in rest))


def premise_witness(search: Search) -> Witness | Literal["vacuous", "unknown"]:
    """An election of the scope that meets the premise. It is `vacuous` only if the solver rules one out everywhere."""
    question = search.question
    interval = question.method.parameter
    parameter = None if interval is None else interval.low
    for house, votes in _guesses(question):
        time_left(search.deadline)
        for part in question.prop.parts:
            replay = Replay(question, part, house, parameter, True, search.deadline)
            if found := replay(replay.enlarged([votes, (votes[0] + 1, *votes[1:])] if part.two_elections else [votes])):
                return found
    complete = None not in (question.states.high, question.house.high)
    every_case = (
        replace(case, premise=True)
        for states in question.counts
        for case in search.cases_of(question.prop.parts, states, question.houses)
    )
    for decision in map(search.examined, search.decide_all(every_case)):
        if decision.witness:
            return decision.witness
        complete &= decision.status == "closed"
        if search.keep and decision.status == "closed":
            search.keep(decision)
    return "vacuous" if complete else "unknown"
