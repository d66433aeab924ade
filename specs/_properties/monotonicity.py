"""No state should lose a seat because the house grows, or because it grows itself."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

from seatproof.methods._base import Election
from seatproof.methods._terms import And, Formula, Or, Term

from .._base import ProvableProperty, Scene, Trial, Violation, count
from .._scenes import LooseElection


def _plus(seats: Sequence[Term], gains: int, loses: int | None = None) -> list[Term]:
    return [seat + int(i == gains) - int(i == loses) for i, seat in enumerate(seats)]


class HouseMonotonicity(ProvableProperty):
    name = "house-monotonicity"
    summary = "no state loses a seat when the house grows by one"
    symmetric = homogeneous = any_house = True
    window = 3

    def meets_premise(self, trial: Trial) -> bool:
        return trial.outcomes(house=trial.house + 1) is not None

    def violations(self, trial: Trial) -> Iterator[Violation]:
        seats, house = trial.seats, trial.house + 1
        if (found := trial.outcomes(house=house)) is None:
            return
        gainers = (i for i, (_, most) in enumerate(found.spread()) if most > seats[i])
        if not any((*seats[:i], seats[i] + 1, *seats[i + 1 :]) in found for i in gainers):
            hit = [i for i, k in enumerate(found.first) if k < seats[i]]
            sentence = (
                f"{{0}} falls from {seats[hit[0]]} to {count(found.first[hit[0]])} when the house grows "
                f"from {trial.house} to {house}: the Alabama paradox."
            )
            yield trial.violation(sentence, hit, trial.instance(found.first, house=house))

    def premise(self, scene: Scene) -> Formula:
        return scene._in_scope(scene._one_seat_more())

    def violated(self, scene: Scene) -> Formula:
        larger, states = scene._one_seat_more(), range(len(scene.seats))
        if isinstance(larger, LooseElection) and not larger.complete and len(states) > 1:
            return self._no_first_in_line(scene, larger)
        return And(scene.rejects(larger, _plus(scene.seats, i)) for i in states)

    def _no_first_in_line(self, scene: Scene, larger: LooseElection) -> Formula:
        """Say that j objects to i if the two of them reject a new seat for i.

        If pairs without the new seat stay valid, and objecting is a strict order, then nobody objects to the
        first state of that order, and it can take the seat. This is the formula for one of those failing.
        A state at its seat limit is left out of the order, and must not object.
        """
        states = range(len(scene.seats))

        def rejected(pair: tuple[int, int], seats: Sequence[Term]) -> Formula:
            return scene.rejects(larger.view(pair), [seats[i] for i in pair], pair)

        objects = {(j, i): rejected((min(i, j), max(i, j)), _plus(scene.seats, i)) for i, j in permutations(states, 2)}
        pairs, room = list(combinations(states, 2)), [scene._method.has_room(scene.seats, i) for i in states]
        chains = [(0, 1, 2)] if scene._method.anonymous and len(states) == 3 else permutations(states, 3)
        return Or(
            (rejected(pair, scene.seats) for pair in pairs),
            (And(room[i], ~room[j], objects[j, i]) for i, j in permutations(states, 2)),
            (And(room[i], room[j], objects[i, j], objects[j, i]) for i, j in pairs),
            (And(room, objects[i, j], objects[j, k], ~objects[i, k]) for i, j, k in chains),
        )


class PopulationMonotonicity(ProvableProperty):
    name = "population-monotonicity"
    summary = "no state loses a seat while another, against which it grew, gains one"
    symmetric = homogeneous = any_house = two_elections = True
    audited = False
    window = 3  # The two states, and a third that might object to handing the seat back.

    def meets_premise(self, trial: Trial) -> bool:
        other = trial._other_votes
        if other is None or trial.outcomes(votes=other) is None:
            return False
        return any(new * trial.votes[0] != old * other[0] for old, new in zip(trial.votes, other, strict=True))

    def violations(self, trial: Trial) -> Iterator[Violation]:
        votes, other, seats = trial.votes, trial._other_votes, trial.seats
        if other is None or (found := trial.outcomes(votes=other)) is None:
            return
        for after in trial._apportioner.each(found):
            for i, j in permutations(range(len(votes)), 2):
                if after[i] < seats[i] and after[j] > seats[j] and other[i] * votes[j] > votes[i] * other[j]:
                    handed_back = [k + (place == i) - (place == j) for place, k in enumerate(after)]
                    if handed_back not in found:
                        sentence = (
                            f"{{0}} grows against {{1}}, from {votes[i]}:{votes[j]} to {other[i]}:{other[j]}, yet "
                            f"falls from {seats[i]} to {count(after[i])} while {{1}} rises "
                            f"from {seats[j]} to {after[j]}."
                        )
                        yield trial.violation(sentence, [i, j], trial.instance(after, votes=other))

    def _grew(self, scene: Scene, other: Election, i: int, j: int) -> Formula:
        old, new = scene.election.votes, other.votes
        if scene._method.homogeneous:
            # The second election can be scaled to leave j's votes as they were, which makes this linear.
            return (new[j] == old[j]) & (new[i] > old[i])
        return new[i] * old[j] > old[i] * new[j]

    def premise(self, scene: Scene) -> Formula:
        other = scene._other_votes()
        return scene._in_scope(other) & Or(self._grew(scene, other, i, j) for i, j in scene._pairs())

    def violated(self, scene: Scene) -> Formula:
        other = scene._other_votes()
        seats, after = scene.seats, scene._sure_outcome(other)
        return Or(
            And(self._grew(scene, other, i, j), after[i] < seats[i], after[j] > seats[j])
            & scene.rejects(other, _plus(after, i, j))
            for i, j in scene._pairs()
        )
