"""Claims files and the paper."""

from .claims import paper, run
from .file import read_claims
from .kinds import Claim
from .result import ClaimsResult
