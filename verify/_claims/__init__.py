"""Claims files and the paper."""

from .claims import ClaimsResult, decide_claim, paper, run
from .file import read_claims
from .kinds import Claim
