"""What stands in for each library while code is traced. On ordinary numbers, a model is the real thing."""

from .choosing import Trap, is_pure, stand_in_for
