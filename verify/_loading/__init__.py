"""Running users' files, and telling what went wrong in them."""

from .errors import user_errors
from .files import files_run, load, load_flags, loaded_function, where
