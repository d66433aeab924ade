"""The search: proofs for every house first, then the cases that remain, from small to large."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import TYPE_CHECKING

from seatproof.methods._base import election_text
from seatproof.methods._basics import FaultError, InputError, WholeRange, round_down, time_left
from seatproof.methods._terms import Use
from seatproof.specs._base import ProvableProperty
from seatproof.specs._properties import DECLARED

from .deciding import Decision, decide
from .obligations import AnyHouse, Case, Lead, Obligation, cases, declarations, promising, proofs, supports
from .question import Question
from .witness import Witness
from .workers import Item, Pool, decisions

if TYPE_CHECKING:
    from .resume import ResumeFile

_IN_ORDER_FIRST = 250
"""How many cases of 4 states are closed in order before promising ones may jump the queue. Larger ones cost more."""
_FEW_BELOW = 1.6
"""A witness is made the smallest if no more than this many times as many lie below it."""
_PROMISING_HOUSES = (40, 100)


@dataclass
class Search:
    """Its fields say at every moment what has been closed, so that it can be stopped anywhere."""

    question: Question
    pool: Pool
    deadline: float | None = None
    exhaustive: bool = False
    resume: ResumeFile | None = None
    keep: Callable[[Decision], None] | None = None
    """Gets every obligation that the verdict rests on, with its script."""
    progress: Callable[[str], None] | None = None
    compare_own_code: Callable[[Obligation, frozenset[Use]], str | None] | None = None
    """Compares a user's code at the sizes of a closed obligation, and says why if it could not."""

    any_house: dict[tuple[str, int | None], list[Obligation]] = field(default_factory=dict)
    """The proofs that cover every house, by part and number of states; None is any number."""
    closed_to: dict[int, int] = field(default_factory=dict)
    """By number of states, the house up to which every case is closed."""
    failed: set[tuple[str, int | None]] = field(default_factory=set)
    """Proofs for every house that applied but did not close."""
    declared: dict[str, None] = field(default_factory=dict)
    """The declarations of a user's method that the solver has established."""
    not_any_number: str = ""
    """Why a proof for any number of states did not apply, where the user can do something about it."""
    limit: int | None = None
    """What is closed is so only for totals of votes up to this."""
    left_open: list[Decision] = field(default_factory=list)
    witness: Witness | None = None
    fails_at: tuple[int, int] | None = None
    """The states and the house of a violation that is known already. Nothing larger needs to be searched."""
    unsaved: str = ""
    """Why the resume file was given up."""
    queries: int = 0
    reused: int = 0
    _decided: dict[Obligation, Decision] = field(default_factory=dict)

    def _label(self, obligation: Obligation | Lead) -> str:
        return (
            f"{self.question.method.name}; {f'lead {obligation.case}' if isinstance(obligation, Lead) else obligation}"
        )

    def _item(self, obligation: Obligation | Lead) -> Item:
        time_left(self.deadline)
        with self._tolerating_resume_errors():
            return obligation, self.resume.known(self._label(obligation)) if self.resume else {}
        return obligation, {}

    def _ended(self, decision: Decision) -> None:
        if self.resume and decision.status == "closed" and not decision.reused:
            with self._tolerating_resume_errors():
                self.resume.record(self._label(decision.obligation), decision.digest, decision.refinement)

    @contextmanager
    def _tolerating_resume_errors(self) -> Iterator[None]:
        """A resume file that fails is no reason to give up the search."""
        try:
            yield
        except InputError as error:
            self.resume, self.unsaved = None, str(error)

    def _count(self, decision: Decision) -> None:
        self.queries += 1
        self.reused += decision.reused
        if self.progress:
            one = decision.obligation
            case = one.case if isinstance(one, Lead) else one
            where = f"{case.states} states, house {case.house}" if isinstance(case, Case) else "every house"
            self.progress(f"{where}; {self.queries:,} queries")

    def decide_all(
        self, obligations: Iterable[Obligation | Lead], question: Question | None = None
    ) -> Iterator[Decision]:
        for decision in decisions(
            question or self.question,
            map(self._item, obligations),
            self.pool,
            keep_script=self.keep is not None,
            deadline=self.deadline,
            on_end=self._ended,
        ):
            self._count(decision)
            yield decision

    def _close_all(self, obligations: Sequence[Obligation]) -> Decision | None:
        """Close a short list here, and keep it only if all of it closes. Otherwise gives the one that did not."""
        done = []
        for obligation in obligations:
            if obligation not in self._decided:  # Proofs share their lemmas.
                known = self._item(obligation)[1]
                made = decide(
                    self.question, obligation, known=known, keep_script=bool(self.keep), deadline=self.deadline
                )
                self._decided[obligation] = made
                self._ended(made)
                self._count(made)
            done.append(self._decided[obligation])
            if done[-1].status != "closed":
                return done[-1]
        for decision in map(self.counted, done):
            if decision.status != "closed":
                return decision
        for decision in done if self.keep else ():
            self.keep(decision)  # type: ignore[misc]
        return None

    def counted(self, decision: Decision) -> Decision:
        """A closed obligation counts only once all that it takes from a user's code has been examined."""
        obligation = decision.obligation
        if decision.status != "closed" or isinstance(obligation, Lead) or obligation.part in DECLARED:
            return decision
        part, total = self.question.part(obligation.part), self.question.total
        if decision.limit is not None and total is not None:
            if self.question.total_given and not (total.high and total.high <= decision.limit):
                reason = f"rounding is accounted for only up to a total of {round_down(decision.limit):,} votes"
                return Decision(obligation, "unsupported", reason=reason)
            self.limit = min(decision.limit, self.limit or decision.limit)
        for use in sorted(decision.uses, key=lambda use: (use.states or 0, use.house or 0, use.among)):
            for name, ways in declarations(self.question, part, use):
                if not any(self._establishes(name, way) for way in ways):
                    reason = f"the solver could not establish the declaration `{name}`"
                    return Decision(obligation, "unsupported", reason=reason)
                self.declared[name] = None
        gap = self.compare_own_code(obligation, decision.uses) if self.compare_own_code else None
        return decision if gap is None else Decision(obligation, "unsupported", reason=gap)

    def _establishes(self, name: str, obligations: list[Obligation]) -> bool:
        stuck = self._close_all(obligations)
        if stuck and (found := stuck.witness) and found.violation:
            raise FaultError(
                f"{self.question.method.name} declares {name}, which is false on "
                f"{election_text(found.votes[0], found.house)}. {found.violation.explain()}"
            )
        return stuck is None

    def prove_any_house(self, part: ProvableProperty, states: int | None) -> bool:
        if self._covered(part, states):
            return True
        if self.exhaustive or (part.name, states) in self.failed:
            return False
        for obligations in proofs(self.question, part, states):
            stuck = self._close_all(obligations)
            if stuck is None:
                self.any_house[part.name, states] = obligations
                self.failed.discard((part.name, states))
                return True
            if stuck.status == "unsupported" and states is None:
                self.not_any_number = stuck.reason
            # Where a proof for every house is only a bonus, its failure leaves the default scope bounded.
            method, first = self.question.method, obligations[0]
            bonus = (
                method.summarised or method.plain is not method or (part.two_elections and method.any_house == "linear")
            )
            if stuck.status == "open" and isinstance(first, AnyHouse) and part.expects_proof and not bonus:
                self.failed.add((part.name, states))
        return False

    @property
    def covers_any_number(self) -> bool:
        return all((part.name, None) in self.any_house for part in self.question.prop.parts)

    def _covered(self, part: ProvableProperty, states: int | None) -> bool:
        return (part.name, None) in self.any_house or (part.name, states) in self.any_house

    def remaining(self, states: int) -> list[ProvableProperty]:
        """The parts of the property that no proof has covered for these states."""
        return [part for part in self.question.prop.parts if not self._covered(part, states)]

    def run(self, narrow: Callable[[int], Question] | None = None) -> None:
        """`narrow` may put a bounded question in place, once a number of states is left to the cases."""
        for part in self.question.prop.parts:
            self.prove_any_house(part, None)
        if self.covers_any_number:
            return
        for states in self.question.counts:
            time_left(self.deadline)
            for part in self.remaining(states):
                self.prove_any_house(part, states)
            if parts := self.remaining(states):
                if narrow:
                    self.question = narrow(states)
                self._search(parts, states)
            if self.witness or self._known_house(states):
                return

    def _known_house(self, states: int) -> int | None:
        """The house of the known violation, if that has these states and lies in the scope."""
        if self.fails_at and self.fails_at[0] == states and self.fails_at[1] in self.question.house:
            return self.fails_at[1]
        return None

    def _search(self, parts: list[ProvableProperty], states: int) -> None:
        for part in parts:
            if not self.closed_to and (stuck := self._close_all(supports(self.question, part))):
                self.left_open.append(stuck)
                return
        houses, known = self.question.houses, self._known_house(states)
        if known:
            houses = range(houses.start, min(houses.stop, known + 1))
        self.closed_to[states] = houses.start - 1
        early = [] if self.exhaustive else [promising(self.question, part, states, houses) for part in parts]
        first = _IN_ORDER_FIRST // 3 ** max(0, states - 4)
        beyond = self._case_after(parts, states, houses, first) if any(next(one, None) for one in early) else None
        split = houses.stop if beyond is None else beyond.house
        if self._in_order(parts, states, range(houses.start, split)):
            return
        later = range(split, houses.stop)
        if self._follow_leads(parts, states, later):
            assert self.witness is not None
            later = range(split, self.witness.house)
        if not (self.witness or known) or self._are_few(parts, states, later):
            self._in_order(parts, states, later)

    def _are_few(self, parts: Sequence[ProvableProperty], states: int, houses: range) -> bool:
        """Whether it is worth closing these cases, only to show that a counterexample is the smallest."""
        return self._case_after(parts, states, houses, int(_FEW_BELOW * _IN_ORDER_FIRST)) is None

    def _follow_leads(self, parts: Sequence[ProvableProperty], states: int, houses: range) -> bool:
        leads = (lead for part in parts for lead in promising(self.question, part, states, houses))
        self.witness = next((one.witness for one in self.decide_all(leads) if one.witness), None)
        return self.witness is not None

    def look_beyond(self) -> None:
        """Past a bound that nobody asked for, try the promising cases. A witness widens the scope to hold it."""
        question, last = self.question, self.question.houses[-1]
        for end, states in product(_PROMISING_HOUSES, question.counts):
            houses = range(max([last, *(one for one in _PROMISING_HOUSES if one < end)]) + 1, end + 1)
            if self._follow_leads(self.remaining(states), states, houses):
                self.widen(states, end)
                return

    def widen(self, states: int, house: int) -> None:
        """Make the scope hold this size. What was closed stays closed only as far as it went."""
        question = self.question
        if house not in question.house:
            for (name, count), proof in list(self.any_house.items()):
                if not _reaches(proof, house):
                    del self.any_house[name, count]
            self.question = self.question.with_house(WholeRange(1, house))
        if states not in question.states:
            self.question = replace(self.question, states=replace(question.states, high=states))

    def close_below(self, states: int, house: int) -> None:
        """After `widen`, go on from the last closed house to this one, if that is quick. It may find a witness."""
        houses = range(self.closed_to.get(states, house) + 1, house + 1)
        if houses and not self.question.method.traced and self._are_few(self.remaining(states), states, houses):
            self._in_order(self.remaining(states), states, houses)

    def has_closed(self, part: str, states: int, house: int) -> bool:
        """Whether the solver has found no violation of this part of the property at this size."""
        proofs = (self.any_house.get((part, count)) for count in (None, states))
        return self.closed_to.get(states, 0) >= house or any(proof and _reaches(proof, house) for proof in proofs)

    def _cases(self, parts: Sequence[ProvableProperty], states: int, houses: range) -> Iterator[Case]:
        for house in houses:
            time_left(self.deadline)
            yield from cases(self.question, parts, states, house, self.deadline)

    def _case_after(self, parts: Sequence[ProvableProperty], states: int, houses: range, count: int) -> Case | None:
        return next(islice(self._cases(parts, states, houses), count, None), None)

    def _in_order(self, parts: Sequence[ProvableProperty], states: int, houses: range) -> bool:
        """Whether a witness was found."""
        unbroken = self.closed_to[states] == houses.start - 1
        for decision in map(self.counted, self.decide_all(self._cases(parts, states, houses))):
            assert isinstance(decision.obligation, Case)
            house = decision.obligation.house
            if unbroken:
                self.closed_to[states] = house - 1
            if decision.witness:
                self.witness = decision.witness
                break
            if decision.status != "closed":
                unbroken = False
                self.left_open.append(decision)
                if decision.status == "unsupported":  # Larger cases would fare no better.
                    return False
            elif self.keep:
                self.keep(decision)
        else:
            if unbroken and houses:
                self.closed_to[states] = houses[-1]
            return False
        if decision.witness.tied:
            untied = self.decide_all(
                cases(self.question, parts, states, house, self.deadline), replace(self.question, tie_free=True)
            )
            decision = next((one for one in untied if one.witness and one.witness.whole), decision)
            self.witness = decision.witness
        if self.keep and decision.script:
            self.keep(decision)
        return True

    def closed_houses(self, states: int) -> int | None:
        """The house up to which these states are closed; None where the whole range is."""
        if not self.remaining(states):
            return None
        reached = self.closed_to.get(states, self.question.house.low - 1)
        last = self.question.house.high
        return None if last is not None and reached >= last else reached


def _reaches(proof: Iterable[Obligation], house: int) -> bool:
    """Whether a proof covers this house. One that was made after the scope had been narrowed may not."""
    return all(house in one.house for one in proof if isinstance(one, AnyHouse))
