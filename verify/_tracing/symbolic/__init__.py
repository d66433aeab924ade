"""Numbers that stand for many votes at once, and the decisions that narrow those votes down.

Read `cone.py` and `unknowns.py` first (a set of votes), then `explorer.py` (splitting it at each decision), `value.py`
(what is known of a number) and `symbol.py` (the object that the traced code computes with).
"""

from .cone import ABOVE, BELOW, ZERO, Bound, Cone, Form, combined, dot, sign_of
from .decimals import DecimalSymbol, as_decimal, as_written
from .explorer import (
    MOST_CHOICES,
    Infeasible,
    Restart,
    TracingStopped,
    explorer,
    is_watched,
    module_of,
    only_as_modelled,
    unobserved,
)
from .ordering import prune_orders
from .printing import PLACEHOLDER, NumberText, is_only_printed, printed_text
from .squares import Squared
from .stand_in import Opaque, StandIn, is_symbolic, kind_of, refuse, refuse_operation
from .sums import library_sum
from .symbol import Symbol, is_plain, whole_form
from .unknowns import Floor
from .value import FINITE_TOTAL, WHOLE_FLOATS
