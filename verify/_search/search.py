"""The search: proofs for every house first, then the cases that remain, from small to large.

An *obligation* is one query that must be unsatisfiable, and it is *closed* once the solver has said so. A *case* is an
obligation for one number of states and one house. A property is searched in *parts*, of which most have just one.
A *lead* is a promising case: one that a family of methods expects to hold a violation, and so tries out of turn.
`obligations.py` says which obligations cover a scope; this module chooses their order, and keeps the account.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import dropwhile, islice, pairwise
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
"""How many cases are closed in order before leads jump the queue. Each state above four divides it by three."""
_FEW_CASES = 400
"""A witness is shown to be the smallest only if no more cases than these lie below it."""
_PROMISING_HOUSES = (40, 100)
"""The bounds to which a default scope is widened, in turn, for promising cases."""


@dataclass
class Search:
    """One search. Its fields say at every moment what has been closed, so that it can be stopped anywhere."""

    question: Question
    pool: Pool
    deadline: float | None = None
    exhaustive: bool = False
    """Go through every case in order, without proofs for every house or promising cases."""
    resume: ResumeFile | None = None
    keep: Callable[[Decision], None] | None = None
    """The writer of evidence. It gets every decision that the verdict rests on, with its script."""
    progress: Callable[[str], None] | None = None
    compare_own_code: Callable[[Obligation, frozenset[Use]], str | None] | None = None
    """It compares a user's code at the sizes of a closed obligation, and says why if it could not."""

    any_house: dict[tuple[str, int | None], list[Obligation]] = field(default_factory=dict)
    """The proofs that cover every house, by part and number of states; None is any number."""
    closed_to: dict[int, int] = field(default_factory=dict)
    """By number of states, the house up to which every case is closed."""
    failed_proofs: set[tuple[str, int | None]] = field(default_factory=set)
    """Proofs for every house that were expected to close and did not. They are not tried again, and see `run`."""
    declared: dict[str, None] = field(default_factory=dict)
    """The declarations of a user's method that the solver has established."""
    why_not_any_number: str = ""
    """Why a proof for any number of states did not apply, where the user can do something about it."""
    limit: int | None = None
    """Where floats or overflow set a bound: the total of votes up to which the closed cases are closed."""
    left_open: list[Decision] = field(default_factory=list)
    """The cases that were neither closed nor gave a witness. With any of them, there is no proof."""
    witness: Witness | None = None
    fails_at: tuple[int, int] | None = None
    """The states and the house of a violation that is known already. Nothing larger needs to be searched."""
    resume_error: str = ""
    """Why the resume file was given up."""
    queries: int = 0
    reused: int = 0
    _decided: dict[Obligation, Decision] = field(default_factory=dict)

    # Deciding obligations, with the resume file.

    def _label(self, obligation: Obligation | Lead) -> str:
        """The name under which the resume file keeps an obligation."""
        name = f"lead {obligation.case}" if isinstance(obligation, Lead) else obligation
        return f"{self.question.method.name}; {name}"

    def _with_records(self, obligation: Obligation | Lead) -> Item:
        """The obligation, with the queries that the resume file has closed under its name."""
        time_left(self.deadline)
        with self._tolerating_resume_errors():
            return obligation, self.resume.known(self._label(obligation)) if self.resume else {}
        return obligation, {}  # The resume file has just failed.

    def _record(self, decision: Decision) -> None:
        if self.resume and decision.status == "closed" and not decision.reused:
            with self._tolerating_resume_errors():
                self.resume.record(self._label(decision.obligation), decision.digest, decision.refinement)

    @contextmanager
    def _tolerating_resume_errors(self) -> Iterator[None]:
        """A resume file that fails is no reason to give up the search."""
        try:
            yield
        except InputError as error:
            self.resume, self.resume_error = None, str(error)

    def _count(self, decision: Decision) -> None:
        self.queries += 1
        self.reused += decision.reused
        if self.progress:
            case = decision.obligation.case if isinstance(decision.obligation, Lead) else decision.obligation
            where = f"{case.states} states, house {case.house}" if isinstance(case, Case) else "every house"
            self.progress(f"{where}; {self.queries:,} queries")

    def decide_all(
        self, obligations: Iterable[Obligation | Lead], question: Question | None = None
    ) -> Iterator[Decision]:
        """The decisions in the order of the obligations, from workers where that pays."""
        items, keep_script = map(self._with_records, obligations), self.keep is not None
        for decision in decisions(
            question or self.question, items, self.pool, keep_script, self.deadline, self._record
        ):
            self._count(decision)
            yield decision

    def _close_all(self, obligations: Sequence[Obligation], *, brief: bool = False) -> Decision | None:
        """Close the obligations of one proof, in this process. Gives the first that does not close, if there is one.

        They go into the evidence only if all of them close.
        """
        question = replace(self.question, brief=brief)
        for obligation in obligations:
            if obligation not in self._decided:  # Proofs share their lemmas.
                known = self._with_records(obligation)[1]
                decision = decide(question, obligation, known, self.keep is not None, self.deadline)
                self._decided[obligation] = decision
                self._record(decision)
                self._count(decision)
            if self._decided[obligation].status != "closed":
                return self._decided[obligation]
        closed = [self._decided[obligation] for obligation in obligations]
        stuck = next((decision for decision in map(self.examined, closed) if decision.status != "closed"), None)
        if self.keep and not stuck:
            for decision in closed:
                self.keep(decision)
        return stuck

    def examined(self, decision: Decision) -> Decision:
        """The decision as it may be counted: a closed one stays closed only if all that it takes on trust holds.

        That is the bound of a trace on the total of the votes, the declarations of a user's method that the query used,
        and the agreement of the two forms of a user's code at the query's sizes. Finding that out may take further
        queries, lowers `limit`, adds to `declared`, and raises FaultError if the user's code is at odds with itself.
        """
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
        """Whether these obligations, about a declaration of the user's, close. Raises FaultError if it is false."""
        stuck = self._close_all(obligations)
        if stuck and (found := stuck.witness) and found.violation:
            raise FaultError(
                f"{self.question.method.name} declares {name}, which is false on "
                f"{election_text(found.votes[0], found.house)}. {found.violation.explain()}"
            )
        return stuck is None

    # Proofs for every house.

    def prove_any_house(self, part: ProvableProperty, states: int | None) -> bool:
        """Try each proof that covers every house for these states, or for None any number. True if one closes."""
        if self._covered(part, states):
            return True
        if self.exhaustive or (part.name, states) in self.failed_proofs:
            return False
        for obligations in proofs(self.question, part, states):
            stuck = self._close_all(obligations, brief=self._tries_briefly(states))
            if stuck is None:
                self.any_house[part.name, states] = obligations
                self.failed_proofs.discard((part.name, states))
                return True
            if stuck.status == "unsupported" and states is None:
                self.why_not_any_number = stuck.reason
            if stuck.status == "open" and isinstance(obligations[0], AnyHouse) and self._expects_proof(part):
                self.failed_proofs.add((part.name, states))
        return False

    def _tries_briefly(self, states: int | None) -> bool:
        """Whether a proof would contradict the known violation. It is then tried only so that a faulty one shows."""
        if self.fails_at is None or states not in (None, self.fails_at[0]) or len(self.question.prop.parts) > 1:
            return False
        return self.fails_at[0] in self.question.states and self.fails_at[1] in self.question.house

    def _suspects(self, parts: Sequence[ProvableProperty], states: int) -> bool:
        """Whether a counterexample is likely, as a proof for every house was expected and failed."""
        return all((part.name, states) in self.failed_proofs for part in parts)

    def _expects_proof(self, part: ProvableProperty) -> bool:
        """Whether a query for every house is exact enough to close if the property holds.

        Where it is not, its failure hints at no counterexample, and the default scope is bounded.
        """
        method = self.question.method
        # These queries admit more than the truth: one that knows only a summary of the method, one that takes the
        # quotas of two elections as unrelated, and one under a threshold or seat limits (`plain` is another method).
        loose = method.summarised or (part.two_elections and method.any_house == "linear")
        return part.expects_proof and method.plain is method and not loose

    @property
    def covers_any_number(self) -> bool:
        return all((part.name, None) in self.any_house for part in self.question.prop.parts)

    def _covered(self, part: ProvableProperty, states: int | None) -> bool:
        return (part.name, None) in self.any_house or (part.name, states) in self.any_house

    def remaining(self, states: int) -> list[ProvableProperty]:
        """The parts of the property that no proof has covered for these states."""
        return [part for part in self.question.prop.parts if not self._covered(part, states)]

    # The order of the search.

    def run(self, default_house: WholeRange | None = None) -> None:
        """Search until there is a witness, or nothing is left to try.

        With `default_house`, the scope is narrowed to that range once some number of states is left to the cases. But
        if a proof for every house was expected and failed, a counterexample is likely, and the scope keeps every house.
        The cases then go as far as the question's horizon.
        """
        for part in self.question.prop.parts:
            self.prove_any_house(part, None)
        if self.covers_any_number:
            return
        for states in self.question.counts:
            time_left(self.deadline)
            for part in self.remaining(states):
                self.prove_any_house(part, states)
            if parts := self.remaining(states):
                self._search_what_remains(parts, states, default_house)
            if self.witness or self._known_house(states) or states not in self.question.states:
                return

    def _search_what_remains(self, parts: list[ProvableProperty], states: int, default: WholeRange | None) -> None:
        """Search the cases of the parts that no proof has covered for these states. This may narrow the scope."""
        if default and not self._suspects(parts, states):
            self.question = self.question.with_house(default)
        self._search_cases(parts, states)

    def _known_house(self, states: int) -> int | None:
        """The house of the known violation, if that has these states and lies in the scope."""
        if self.fails_at and self.fails_at[0] == states and self.fails_at[1] in self.question.house:
            return self.fails_at[1]
        return None

    def _search_cases(self, parts: list[ProvableProperty], states: int) -> None:
        """Go through the cases of one number of states.

        Mostly that is done by rising house. A family that has promising cases gets its first cases in order, then the
        promising ones, and then the rest, or after a witness the rest below it if those are few.
        """
        for part in parts:
            # The lemmas behind the cases are the same for any number of states, so they are closed the first time.
            if not self.closed_to and (stuck := self._close_all(supports(self.question, part))):
                self.left_open.append(stuck)
                return
        houses, known = self.question.houses, self._known_house(states)
        if known:
            houses = range(houses.start, min(houses.stop, known + 1))
        self.closed_to[states] = houses.start - 1
        split = houses.stop
        if not self.exhaustive and next(self._leads(parts, states, houses, few=False), None):
            beyond = self._case_after(parts, states, houses, _IN_ORDER_FIRST // 3 ** max(0, states - 4))
            split = beyond.house if beyond else split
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
        return self._case_after(parts, states, houses, _FEW_CASES) is None

    def _leads(self, parts: Sequence[ProvableProperty], states: int, houses: range, few: bool) -> Iterator[Lead]:
        return (lead for part in parts for lead in promising(self.question, part, states, houses, few))

    def _follow_leads(self, parts: Sequence[ProvableProperty], states: int, houses: range, few: bool = False) -> bool:
        """Try the promising cases, which close nothing. True if one gives a witness."""
        tried = self.decide_all(self._leads(parts, states, houses, few))
        self.witness = next((decision.witness for decision in tried if decision.witness), None)
        return self.witness is not None

    def look_beyond(self, counts: range) -> None:
        """Search a little past the default bounds, with these numbers of states. A witness widens the scope to hold it.

        The cases of two states are cheap, so they go on in order. For more states, only promising cases are tried.
        """
        if not self.question.has_own_code:
            within_scope = list(self.left_open)  # A case beyond the scope that stays open must not cost the proof.
            self.close_up_to(2, _PROMISING_HOUSES[0])
            self.left_open = within_scope
            if self.witness:
                self.widen(2, self.witness.house)
                return
        for last, end in pairwise((0, *_PROMISING_HOUSES)):
            for states in counts:
                houses = range(max(last, self.closed_to.get(states, 0)) + 1, end + 1)
                if self._follow_leads(self.remaining(states), states, houses, few=True):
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

    def close_up_to(self, states: int, house: int) -> None:
        """Go on from the last closed house to this one, if that is quick. It may find a witness."""
        houses = range(self.closed_to.get(states, house) + 1, house + 1)
        if houses and not self.question.method.traced and self._are_few(self.remaining(states), states, houses):
            self._in_order(self.remaining(states), states, houses)

    def has_closed(self, part: str, states: int, house: int) -> bool:
        """Whether this size is closed for this part: by its cases, which cover all parts, or by a proof."""
        proofs = (self.any_house.get((part, count)) for count in (None, states))
        return self.closed_to.get(states, 0) >= house or any(proof and _reaches(proof, house) for proof in proofs)

    def cases_of(self, parts: Sequence[ProvableProperty], states: int, houses: range) -> Iterator[Case]:
        for house in houses:
            time_left(self.deadline)
            yield from cases(self.question, parts, states, house, self.deadline)

    def _case_after(self, parts: Sequence[ProvableProperty], states: int, houses: range, count: int) -> Case | None:
        """The case that comes after so many, or None if there are no more."""
        return next(islice(self.cases_of(parts, states, houses), count, None), None)

    def _in_order(self, parts: Sequence[ProvableProperty], states: int, houses: range) -> bool:
        """Decide every case of these houses, by rising house, until one gives a witness. True if one does."""
        last = self._decide_cases(parts, states, houses, self.question)[1]
        return last is not None and last.witness is not None

    def _decide_cases(
        self, parts: Sequence[ProvableProperty], states: int, houses: range, question: Question
    ) -> tuple[int, Decision | None]:
        """The work that the cases of these houses took and, if they ended early, the decision that ended them."""
        # `closed_to` may grow only while every case so far has closed.
        all_closed, work = self.closed_to[states] == houses.start - 1, 0
        for decision in map(self.examined, self.decide_all(self.cases_of(parts, states, houses), question)):
            assert isinstance(decision.obligation, Case)
            work += decision.work
            if all_closed:
                self.closed_to[states] = decision.obligation.house - 1
            if decision.witness:
                self._take_witness(
                    decision, cases(self.question, parts, states, decision.obligation.house, self.deadline)
                )
            if decision.witness or decision.cut_short:
                return work, decision
            if decision.status != "closed":
                all_closed = False
                self.left_open.append(decision)
                if decision.status == "unsupported":  # Larger cases would fare no better.
                    return work, decision
            elif self.keep:
                self.keep(decision)
        if all_closed and houses:
            self.closed_to[states] = houses[-1]
        return work, None

    def _without_ties(self, cases: Iterable[Case]) -> Iterator[Decision]:
        return self.decide_all(cases, replace(self.question, tie_free=True))

    def _take_witness(self, decision: Decision, same_size: Iterable[Case]) -> None:
        """A witness with a tie is harder to believe, so one of the same size without a tie is preferred."""
        self.witness = decision.witness
        if decision.witness and decision.witness.tied:
            # The cases before this one have given no witness, even with ties.
            tied_case = decision.obligation
            untied = self._without_ties(dropwhile(lambda case: case != tied_case, same_size))
            decision = next((other for other in untied if other.witness and other.witness.whole), decision)
            self.witness = decision.witness
        if self.keep and decision.script:
            self.keep(decision)

    def covers_size(self, total: int, house: int) -> bool:
        """Whether what is closed holds for an election of this size, as far as floats are concerned."""
        return self.limit is None or total <= self.limit

    def limited_question(self) -> Question:
        """The question, with the bound up to which floats were accounted for, unless the user gave one."""
        if self.limit is None or self.question.total_given:
            return self.question
        return replace(self.question, total=WholeRange(1, round_down(self.limit)))

    def closed_houses(self, states: int) -> int | None:
        """The house up to which these states are closed. It is None if nothing is missing: all houses are closed."""
        if not self.remaining(states):
            return None
        reached = self.closed_to.get(states, self.question.house.low - 1)
        last = self.question.house.high
        return None if last is not None and reached >= last else reached


def _reaches(proof: Iterable[Obligation], house: int) -> bool:
    """Whether a proof covers this house. One that was made after the scope had been narrowed may not."""
    return all(house in one.house for one in proof if isinstance(one, AnyHouse))
