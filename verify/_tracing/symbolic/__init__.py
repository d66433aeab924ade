"""Numbers that stand for many votes at once, and the path of decisions that narrows them down."""

from .cone import ABOVE, ANY, BELOW, ZERO, Bound, Cone, Form, dot, sign_of
from .path import Empty, Escape, Widen, is_watched, now, unobserved
from .stand_in import Opaque, StandIn, is_symbolic, kind_of, refusing
from .symbol import Squared, Symbol, is_plain, keep_order, summed
from .value import WHOLE_FLOATS
