"""The built-in properties, a file for each or for a close family, and the paper's statements."""

from .catalog import DEFAULT_PROPERTY
from .comparison import Comparison
from .declared import ANONYMOUS, DECLARED, HOMOGENEOUS, KEEPS_QUOTA
from .monotonicity import moved
from .returning import RETURNS_SEATS, failure_of
from .statements import STATEMENTS, Pair, Unknowns
from .symmetry import Anonymity
from .ties import TIES_SPREAD
