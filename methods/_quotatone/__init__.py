"""Quotatone methods, which go seat by seat within quota. Start with method.py, which has the definition.

- The exact code is in walk.py. definition.py has the same step without shortcuts, for the tracer.
- The constraints for a fixed house are in lattice.py. splitting.py and approximation.py speed up their search.
- The proofs for every house are in steps.py and induction.py. The second leads to the methods of capped.py.
"""

from .capped import CappedMethod
from .method import QuotatoneMethod
