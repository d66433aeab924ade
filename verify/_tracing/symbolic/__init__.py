"""Numbers that stand for many votes at once, and the path of decisions that narrows them down."""

from .cone import ABOVE, ANY, BELOW, ZERO, Bound, Cone, Form, dot, sign_of
from .explorer import Infeasible, Restart, TracingStopped, explorer, is_watched, unobserved
from .stand_in import Opaque, StandIn, is_symbolic, kind_of, refuse_operation
from .symbol import Squared, Symbol, is_plain, library_sum, prune_impossible_orders
from .value import WHOLE_FLOATS
