"""What a property is. Each one is written twice: as an exact checker and as solver constraints.

The checker judges a `Trial`, which is one real election with one of its outcomes. The constraints speak of a `Scene`,
which is an unknown election with any of its outcomes. `_properties/__init__.py` shows how to add a built-in property.
"""

from . import _properties  # noqa: F401  Registers the built-in properties.
from ._base import Instance, Property, Scene, Trial, Violation, get_property, register_property

__all__ = ["Instance", "Property", "Scene", "Trial", "Violation", "get_property", "register_property"]
