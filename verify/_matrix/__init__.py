"""`table`: methods against properties."""

from .cells import table
from .matrix import Matrix
