"""The exceptions by which a user's plain function stops a run or a query."""

from collections.abc import Sequence

from .._basics import Exact, SeatproofError
from .outcomes import Seats


class NotScaleFree(Exception):
    """At this size the method reads the size of the votes, so the query is built again `without_homogeneity`."""


class Misbehaved(SeatproofError):
    """A user's function raised, hung, or gave no seats that fill the house. The command line exits with 1."""

    def __init__(self, name: str, votes: Sequence[Exact], house: int, what: str, seats: Seats = ()) -> None:
        super().__init__(name, votes, house, what, seats)
        self.name, self.votes, self.house, self.what, self.seats = name, tuple(votes), house, what, seats

    def __str__(self) -> str:
        return f"On {election_text(self.votes, self.house)}, {self.name} {self.what}."


def election_text(votes: Sequence[Exact], house: int) -> str:
    """An election as messages quote it."""
    return f"votes {','.join(map(str, votes))} with house {house}"
