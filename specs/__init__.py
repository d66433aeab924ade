"""What a property is. Each one is written twice: as an exact checker and as solver constraints."""

from . import _properties  # noqa: F401  Registers the built-in properties.
from ._base import Instance, Property, Scene, Trial, Violation, get_property, register_property

__all__ = ["Instance", "Property", "Scene", "Trial", "Violation", "get_property", "register_property"]
