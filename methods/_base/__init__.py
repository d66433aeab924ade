"""What a method is to a user and to the engines, with its elections and outcomes."""

from .election import Box, Election, merged, whole_votes
from .fair_shares import held_at_limits
from .method import METHODS, Method, PairwiseMethod, get_method, register_method
from .outcomes import Outcomes, Seats, seat_by_seat, splits, tied_block
from .own import OwnMethod, is_own
from .provable import (
    Argument,
    Lemma,
    Limits,
    Misbehaved,
    NotScaleFree,
    ProvableMethod,
    ProvablePairwise,
    Splitting,
    election_text,
    is_outcome,
    solve,
)
