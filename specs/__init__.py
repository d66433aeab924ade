"""What a property is. Each one is written twice: as an exact checker and as solver constraints."""

from . import _catalog  # noqa: F401  Registers the built-in properties.
from ._property import Property, get_property, register_property
from ._scene import Scene
from ._trial import Instance, Trial, Violation

__all__ = ["Instance", "Property", "Scene", "Trial", "Violation", "get_property", "register_property"]
