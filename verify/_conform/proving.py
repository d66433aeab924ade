"""`conform --prove`: samples on the real function, and then each of its paths against the method's constraints."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, combinations

from seatproof.methods._base import Outcomes, election_text
from seatproof.methods._basics import Exact, FaultError, Votes, round_down
from seatproof.specs._base import short

from .._sampling import MOST_TOTAL, Budget, Sample, Sampler, nudged
from .._tracing import SURE_TOTAL, Match, Matcher, Tracer, TraceRequest
from .domain import Domain
from .judge import Failure, Judge
from .samples import near_boundaries

SAMPLER = "sampler"
_WORK, _SEARCHES = 400_000, 10
"""The sampler's budget before the proof and after it, and its searches for exact ties of large votes."""


@dataclass
class Proof:
    """How far a proof has got. It is filled in as the proof goes, so that it can be stopped anywhere."""

    assumes_exact: bool
    failure: Failure | None = None
    reason: str = ""
    """Why there is neither a proof nor a failure."""
    closed: list[tuple[int, int]] = field(default_factory=list)
    """The numbers of states and the houses at which the function conforms."""
    total: int | None = None
    """The largest total of votes that is covered."""
    paths: int = 0
    floats: bool = False


@dataclass(frozen=True)
class Prover:
    domain: Domain
    """What is to be proved. The judge's domain is wider where the user left a bound open."""
    judge: Judge
    tracer: Tracer
    most_total: int | None
    """The total of votes that was asked for, if any."""
    deadline: float | None
    progress: Callable[[str], None] | None

    def prove(self, proof: Proof, seed: int) -> None:
        # How far a proof about floats goes is known only afterwards, so large votes are tried then.
        known = proof.failure = self._sample(self.judge.domain, self.most_total or SURE_TOTAL, seed)
        self.follow_paths(proof, up_to=known.sample.size if known else None)
        if not (proof.failure or proof.reason):
            total = proof.total or MOST_TOTAL
            large = replace(self.domain, max_total=total, max_votes=min(total, self.domain.max_votes))
            hints = chain(self.tracer.hints(total), near_boundaries(large, _SEARCHES, seed, least=SURE_TOTAL))
            known = proof.failure = self._sample(large, total, seed, hints)
        if known and known.sample.size in proof.closed and self._is_covered(known, proof) and self.judge.repeat(known):
            raise FaultError(
                f"The solver closed a case that holds a failure: {self.tracer.subject} on "
                f"{election_text(*known.sample)} is not {self.domain.method.full_name}."
            )

    def _is_covered(self, failure: Failure, proof: Proof) -> bool:
        return proof.total is None or sum(failure.sample.votes) <= proof.total

    def _sample(self, domain: Domain, most_total: int, seed: int, hints: Iterable[Sample] = ()) -> Failure | None:
        budget = Budget(_WORK)

        def failure(sample: Sample) -> Failure | None:
            budget.spend(250 + len(sample.votes) * sample.house)
            found = self.judge.test(sample, SAMPLER)
            return None if found and self._may_be_rounding(sample) else found

        def solve(votes: Sequence[Exact], house: int) -> Outcomes | None:
            budget.spend(50 + len(votes) * house)
            return domain.solved(votes, house)

        bounds = replace(domain.bounds, max_total=min(most_total, domain.max_total))
        found = Sampler(bounds, budget, failure, solve, seed).first_failure(hints)
        return found and found[1]

    def _may_be_rounding(self, sample: Sample) -> bool:
        """With `--assume-exact`, a failure counts only on small votes, and if it stands when they move a little."""
        if not self.tracer.exact:
            return False
        near = (Sample(tuple(map(int, votes)), sample.house) for votes in nudged(*sample))
        return sum(sample.votes) > SURE_TOTAL or not all(self.judge.test(one, SAMPLER) for one in near)

    def follow_paths(self, proof: Proof, up_to: tuple[int, int] | None = None) -> None:
        """Size by size, until one fails or stays open. A failure that is known already gives the last size."""
        domain, tracer, limits = self.domain, self.tracer, list[int]()
        sizes = [(count, house) for count, houses in domain.bounds.houses.items() for house in houses]
        sizes = [size for size in sizes if up_to is None or size <= up_to]
        tracer.plan = [one for size in sizes for one in self._ways(*size)]
        with closing(tracer):
            for size in sizes:
                if self.progress:
                    self.progress(f"{size[0]} states, house {size[1]}")
                for match in (self._match(*one) for one in self._ways(*size)):
                    if match.counterexample or match.reason:
                        proof.failure, proof.reason = match.counterexample or proof.failure, match.reason
                        break
                    if match.limit:
                        limits.append(match.limit)
                proof.paths = sum(trace.paths for trace in tracer.finished)
                proof.floats = any(trace.floats for trace in tracer.finished)
                proof.total = round_down(min(limits)) if limits else None
                if match.counterexample or match.reason:
                    return
                proof.closed.append(size)
        if self.most_total and limits and self.most_total > min(limits):
            proof.reason = f"rounding is accounted for only up to a total of {short(round_down(min(limits)))} votes"
        else:
            proof.total = self.most_total or proof.total

    def _ways(self, count: int, house: int) -> list[tuple[int, int, tuple[int, ...]]]:
        """What is traced for one size: the states with votes, the house, and the places of the states without any."""
        empties = range(count if self.domain.zero_votes else 1)
        return [(count - empty, house, zeros) for empty in empties for zeros in combinations(range(count), empty)]

    def _match(self, states: int, house: int, zeros: tuple[int, ...]) -> Match[Failure]:
        domain = self.domain
        matcher = Matcher[Failure](
            domain.method.among([place for place in range(states + len(zeros)) if place not in zeros]),
            partial(self._replay, TraceRequest(states, house, zeros=zeros)),
            tie_free=not domain.ties,
            max_votes=domain.max_votes if domain.max_votes < domain.max_total else None,
            max_total=self.most_total,
            deadline=self.deadline,
        )
        return matcher(self.tracer.traced(states, house, self.deadline, zeros), states, house)

    def _replay(self, request: TraceRequest, votes: Votes) -> Failure | None:
        sample = Sample(tuple(map(int, request.with_zeros(votes))), request.house)
        if not self.tracer.random:
            return self.judge.test(sample, "proof")
        if (outcomes := self.judge.domain.answers(sample)) is None:
            return None
        wrong = (reply for reply in self.tracer.answers(*sample) if reply.seats is None or reply.seats not in outcomes)
        return next((Failure(sample, reply, outcomes) for reply in wrong), None)
