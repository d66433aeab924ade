"""What `impossible` says, and its proof in words."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

from seatproof.specs._base import Instance, OwnProperty, Violation, count, some

from .._checking import CheckResult, Verdict, borrowed_names_in_words
from .._output import SCHEMA, Block, Facts, Headline, Paragraph, Result, labelled
from .proof import ChoicesLeft, ProofStep, flattened
from .retelling import Retold, as_listed, choice_of
from .unknown import Choice, Clause, GridElection, Requirements


def _row(seats: Sequence[int]) -> str:
    return f"({','.join(map(str, seats))})"  # Without spaces, so that no line ends inside it.


def _is_outright(step: ProofStep) -> bool:
    """Whether one property rules the step's choice out on its own. The list of elections shows such steps."""
    return (
        isinstance(step.reason, Clause) and len(step.reason.given) == 1 and not step.reason.needed and not step.premises
    )


@dataclass(frozen=True)
class ImpossibleResult(Result):
    """The result of `impossible`. `proved` means that no method has all the properties."""

    verdict: Verdict
    properties: tuple[str, ...]
    states: int
    house: str
    searched: int
    """The grid has a method for votes up to this."""
    reason: str
    checks: tuple[CheckResult, ...]
    """For `refuted`: the proofs that one method has each property."""
    _requirements: Requirements = field(repr=False, compare=False)
    _steps: Sequence[ProofStep] = field(default=(), repr=False, compare=False)
    _remaining: ChoicesLeft = field(default_factory=dict, repr=False, compare=False)
    _retold: Mapping[Clause, Retold] = field(default_factory=dict, repr=False, compare=False)
    _in_order: int = 0
    """Without anonymity: the same for the elections whose states are in order."""

    @property
    def method(self) -> str | None:
        return self.checks[0].method if self.checks else None

    @property
    def elections(self) -> tuple[GridElection, ...]:
        """The votes and house of each election that the proof needs."""
        return tuple(self._remaining)

    @property
    def _scope(self) -> str:
        return f"up to {count(self.states, 'state')} and {count(self._requirements.house)}"

    @property
    def _assumes_of_groups(self) -> bool:
        """Whether the proof may take a group of the states, or a merger, for an election like any other."""
        has_fewer = any(len(votes) < self.states for votes, _ in self.elections)
        # A user's property may also take all the states, in another order, for a group.
        is_own = any(isinstance(prop, OwnProperty) for prop in self._requirements.props)
        return self._requirements.by_votes_alone and (has_fewer or is_own)

    @property
    def covers(self) -> str:
        """A paragraph on the methods that a proof is about."""
        order = (
            "Anonymity lets the states be put in order, and equal states trade their seats."
            if self._requirements.anonymous
            else "Anonymity is not assumed."
        )
        groups = (
            "A group of the states, or the states after a merger, must get what any election with those votes gets."
            if self._requirements.by_votes_alone
            else "Nothing is assumed of a group of the states, or of a merger."
        )
        return (
            "Every method that gives each election of whole votes one outcome or a tie of several, and has the "
            f"properties in all elections with {self._scope}. They are read as `check` reads them with ties included, "
            f"and without a threshold or seat limits. {groups} {order} No other property is assumed."
        )

    def _name(self, election: GridElection) -> str:
        return f"E{self.elections.index(election) + 1}"

    def _where(self, instance: Instance) -> str:
        """The election of an instance, with the order of its votes if that is not the listed one, and its states."""
        election = choice_of(self._requirements, instance).election
        words = self._name(election)
        if instance.votes != election[0]:
            words += f" ordered as {','.join(map(str, instance.votes))}"
        if instance.states is not None:
            words += f" for states {some([str(i + 1) for i in instance.states], 20)}"
        return words

    def _said(self, instances: Sequence[Instance], word: str) -> str:
        """The instances in words, joined by `word`, as in "(2,1) or (1,2) in E3"."""
        return f" {word} ".join(
            f"{f' {word} '.join(_row(member.seats) for member in group)} in {where}"
            for where, group in groupby(instances, self._where)
        )

    def _sentence(self, step: ProofStep) -> str:
        choice = self._said([as_listed(step.choice)], "") if step.choice else ""
        if isinstance(step.reason, Clause):
            return self._by_clause(step, step.reason, choice)
        if step.reason is None:
            return f"So it does not allow {choice}." if step.subproof else f"Suppose that the method allows {choice}."
        if choice:
            return f"That leaves {choice}, so the method allows it."
        return f"That leaves no outcome for {self._name(step.reason)}: a contradiction."

    def _by_clause(self, step: ProofStep, clause: Clause, choice: str) -> str:
        """The sentence for a step that applies a clause. `choice` is the step's choice in words, if it has one."""
        told, name = self._retold[clause], clause.prop.name
        given, paradox, verb = self._said(told.given, "and"), "", "needs" if len(told.given) == 1 else "need"
        if told.violation:
            paradox, given, verb = f"From {self._paradox(told.violation)} ", "that", "needs"
        elif told.example:
            paradox = f"Other outcomes give a paradox, as from {self._paradox(told.example)} "
        ending = f". So not {self._in_both_orders(step, told, choice)}." if choice else ": a contradiction."
        if not clause.needed:
            return f"{paradox}{name.capitalize()} rules out {given}{ending}"
        outright = {premise.choice: premise.reason for premise in step.premises if _is_outright(premise)}
        rule = f"{paradox}By {name}, {given} {verb} {self._options(clause, told, outright)}"
        if step.allowed:
            return f"{rule}. So the method allows {choice}."
        if len(outright) != len(clause.needed):
            return f"{rule}, which is ruled out{ending}"
        broken = {reason.prop.name for reason in outright.values() if isinstance(reason, Clause)}
        return f"{rule}, which breaks {some(sorted(broken))}{ending}"

    def _options(self, clause: Clause, told: Retold, outright: Container[Choice | None]) -> str:
        """The choices of which the clause needs one, in words. A long list leaves out those ruled out `outright`."""
        # A clause may list choices that are ruled out outright, though this paradox does not ask for them.
        wanted = [one for one in clause.needed if one in told.needed or one not in outright or not told.needed]
        if not set(told.needed) <= set(wanted):
            wanted = list(clause.needed)
        shown = [needed for needed in wanted if len(wanted) < 5 or needed not in outright]
        options = [self._said([told.needed.get(needed, as_listed(needed)) for needed in shown], "or")] if shown else []
        if len(shown) < len(wanted):
            options.append("an outcome that is ruled out above")
        return " or ".join(options)

    def _paradox(self, violation: Violation) -> str:
        """The elections of a violation in their order, and its sentence."""
        path = " to ".join(self._said([instance], "") for instance in violation.instances)
        return f"{path}: {violation.sentence.format(*(f'state {i + 1}' for i in violation.states))}"

    def _in_both_orders(self, step: ProofStep, told: Retold, choice: str) -> str:
        """The step's choice as the paradox has it and, if that is another order, as the list of elections has it."""
        same = [instance for instance in told.given if choice_of(self._requirements, instance) == step.choice]
        if not same or any((instance.votes, instance.seats) == step.choice for instance in same):
            return choice
        return f"{self._said([replace(same[0], states=None)], '')}, which by anonymity is {choice}"

    @property
    def proof(self) -> tuple[str, ...]:
        """The steps after the list of elections. Those under a supposition begin with a bar."""
        steps = ((depth, step) for depth, step in flattened(self._steps) if not _is_outright(step))
        return tuple("| " * depth + self._sentence(step) for depth, step in steps)

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "properties": list(self.properties),
            "verdict": self.verdict,
            "scope": {"states": str(self.states), "house": self.house},
            "searched": self.searched,
            "reason": self.reason or None,
            "covers": self.covers,
            "method": self.method,
            "checks": [check.to_json() for check in self.checks],
            "elections": [
                {"votes": list(votes), "house": house, "outcomes": [list(c.seats) for c in left], "others_break": by}
                for (votes, house), (left, by) in self._remaining.items()
            ],
            "proof": list(self.proof),
        }

    def _blocks(self) -> list[Block]:
        named = some(list(self.properties), 20)
        if self.verdict == "refuted":
            facts = [(str(item.verdict), f"{item.property}: {item._scope_text}") for item in self.checks]
            of_own_code = (text for item in self.checks if item._question.has_own_code for text in item.assumptions)
            facts += labelled("assumes", dict.fromkeys(of_own_code))
            return [Headline(f"{self.method} has {named}, for {self._scope}", "refuted"), Facts(tuple(facts))]
        if self.verdict == "unknown":
            tops = [f"up to {self.searched}"] if self.searched else []
            if self._in_order > self.searched:
                tops.append(f"up to {self._in_order} in falling order")
            grid = f"house {self.house} with votes {', and '.join(tops)}: it has a method, which proves nothing"
            facts = [("why", self.reason), ("grid", grid if tops else "none was finished")]
            return [Headline(f"whether any method has {named}, for {self._scope}", "unknown"), Facts(tuple(facts))]
        rows = []
        for (votes, house), (left, by) in self._remaining.items():
            outcomes = some([_row(item.seats) for item in left], 20) if left else "no outcome"
            rest = f"{' or '.join(by).capitalize()} leaves {outcomes}." if by else "Any outcome is possible."
            rows.append((self._name((votes, house)), f"votes {','.join(map(str, votes))}, house {house}. {rest}"))
        limits = filter(None, [self._scope, borrowed_names_in_words(None, self._requirements.props)])
        return [
            Headline(f"no method has {named}, for {', '.join(limits)}", "proved"),
            Facts((("covers", self.covers), ("replayed", "by enumeration with the exact checkers, without a solver"))),
            Facts(tuple(rows)),
            *([Facts(tuple((f"{place}.", line) for place, line in enumerate(self.proof, 1)))] if self.proof else []),
            Paragraph("So no choice of outcomes for these elections has all the properties."),
        ]
