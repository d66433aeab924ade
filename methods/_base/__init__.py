"""What a method is to a user and to the engines, with its elections and outcomes."""

from .election import Box, Election
from .fair_shares import held_at_limits
from .method import METHODS, Method, PairwiseMethod, get_method, register_method
from .outcomes import Outcomes, Seats, splits, tied_block
from .own import OwnMethod, election_text, is_own
from .provable import Lemma, Limits, ProvableMethod, ProvablePairwise, Splitting, is_outcome, solve
