"""`impossible`: the method itself is the unknown, on a grid of whole votes."""

from .result import ImpossibleResult
from .search import GridQuestion, impossible
