"""What the traced code gets in place of something that has no model."""

import sys
from typing import Any, NoReturn

from ..symbolic import explorer


class Trap:
    """What the code gets for something that is not modelled. It may be passed around, but any use stops tracing."""

    stands_for: Any = None

    def __init__(self, real: Any, what: str) -> None:
        vars(self).update(stands_for=real, _what=what)

    def spring_(self, *_: Any, **__: Any) -> NoReturn:
        explorer.stop(f"it uses {vars(self)['_what']}, which is not modelled")

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`match` and `singledispatch` read this, and would take another branch than for the real object."""
        frame = sys._getframe(1)
        while frame.f_globals.get("__name__") == "abc" and frame.f_back:
            frame = frame.f_back
        if not frame.f_globals.get("__name__", "").startswith("seatproof."):
            self.spring_()
        return type(self)

    __call__ = __getattr__ = __setattr__ = __iter__ = __next__ = __enter__ = __getitem__ = __setitem__ = spring_
    __len__ = __bool__ = __repr__ = __eq__ = __hash__ = __contains__ = spring_
