"""Running users' code: loading their files, and guarding against what that code may do."""

from .files import can_import, files_run, imported, load, load_flags, loaded_function
from .guard import USER_MODULE, guarded, prints_diverted, where
from .neighbours import neighbours_in_place
from .reaper import Reaper, enlist
