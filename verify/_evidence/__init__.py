"""Writing evidence, and `recheck`."""

from .rechecking import RecheckResult, recheck
from .writing import EvidenceWriter
