"""A violation as numbered steps, each with the table that is needed to check it by hand."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from seatproof.methods._base import ProvableMethod
from seatproof.specs._base import Instance, Violation, count, decimal, numbered, some, written
from seatproof.specs._properties import Anonymity

from . import markup
from .blocks import Table
from .explain import replay_commands

_MOST_STATES = 12
_LONGEST_REPLAY = 2000


def _reordered(violation: Violation, place: int) -> bool:
    return place > 0 and violation.property == Anonymity.name


def _change(violation: Violation, place: int, names: Sequence[str]) -> str:
    """A sentence on how the election at this place differs from the first."""
    first, instance = violation.instances[0], violation.instances[place]
    house = f"a house of {instance.house}"
    if place == 0:
        return f"Start with {count(len(first.votes), 'state')} and {house}."
    if instance.states is not None:
        kept = set(instance.states)
        gone = [name for i, name in enumerate(names) if i not in kept and first.votes[i]]
        votes = zip(instance.states, instance.votes, strict=True)
        if grown := [names[i] for i, vote in votes if vote != first.votes[i]]:
            return f"Give the votes of {some(gone)} to {some(grown)}, with {house}."
        if len(gone) < len(kept):
            return f"Leave out {some(gone)}, and let the others share {house}."
        return f"Keep only {some([names[i] for i in instance.states])}, with {house}."
    if _reordered(violation, place):
        return "Let two states swap places in the input."
    if instance.votes != first.votes:
        return f"Change the votes, with {house}."
    return f"Keep the votes, and take {house}."


def _arithmetic(method: ProvableMethod, instance: Instance) -> str:
    tie = f"{instance.outcome_count:,} tied outcomes, of which this is one" if instance.outcome_count > 1 else ""
    total = written(sum(instance.votes))
    return (
        f"A quota is votes × {instance.house} ÷ {f'({total})' if '/' in total else total}, "
        f"and {method.full_name} gives {tie or 'these seats'}:"
    )


def _changing(violation: Violation) -> set[int]:
    """The states whose seats are not what they were, or what the property demands."""
    first, last = violation.instances[0], violation.instances[-1]
    states = last.states or range(len(last.seats))
    expected = violation.demanded or [first.seats[state] for state in states]
    if violation.lambda_ and not violation.demanded:
        return set()  # In a house several times the size, every state's seats change.
    return {state for state, seats, other in zip(states, last.seats, expected, strict=True) if seats != other}


def _table(violation: Violation, place: int, names: Sequence[str]) -> Table:
    instance = violation.instances[place]
    states, total = instance.states or range(len(instance.votes)), sum(instance.votes)
    demanded = violation.demanded if place == len(violation.instances) - 1 else None
    hit = set(violation.states)
    if _reordered(violation, place) and demanded:
        # The rows are lines of the input here, and no longer the states of the first table.
        names = [f"line {i + 1}" for i in states]
        hit = {i for i in states if instance.seats[i] != demanded[i]}
    shown = list(enumerate(states))
    if len(shown) > _MOST_STATES:
        telling = hit | _changing(violation)
        shown = [(row, state) for row, state in shown if state in telling] or shown
    header = ("", "votes", "quota", "seats", "demanded") if demanded else ("", "votes", "quota", "seats")
    rows = []
    for row, state in shown:
        quota = decimal(Fraction(instance.votes[row] * instance.house, total))
        cells = (names[state], written(instance.votes[row]), quota, str(instance.seats[row]))
        rows.append((*cells, str(demanded[row])) if demanded else cells)
    return Table(header, tuple(rows), frozenset(line for line, (_, state) in enumerate(shown) if state in hit))


def worked(method: ProvableMethod, violation: Violation, names: Sequence[str]) -> str:
    """The violation as HTML: a step for each of its elections, the conclusion, and the commands that replay it."""
    steps = []
    with_seats = (instance for instance in violation.instances if instance.outcome_count)
    for place, instance in enumerate(with_seats):
        sentence = f"{_change(violation, place, names)} {_arithmetic(method, instance)}"
        table = _table(violation, place, names)
        if len(table.rows) < len(instance.votes):
            sentence = f"{sentence[:-1]}, shown for the states concerned:"
        steps.append(markup.tag("p", sentence) + markup.table(table, _MOST_STATES))
    # A sentence may capitalise "state 1", but never a real name.
    conclusion = violation.explain(None if names == numbered(len(names)) else names)
    steps.append(f"<p class=conclusion>{markup.text(conclusion)}</p>")
    html = f"<ol class=steps>{''.join(f'<li>{step}</li>' for step in steps)}</ol>"
    replay = replay_commands(method, violation)
    if max(map(len, replay)) > _LONGEST_REPLAY:
        return html
    if len(names) > _MOST_STATES:
        return html + markup.folded("Replay the steps", markup.commands(replay))
    return html + markup.tag("p", "Replay the steps:") + markup.commands(replay)
