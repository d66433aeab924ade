"""Pictures. Only `canvas` and what it draws with import matplotlib, and only once there is something to draw."""

from .pictures import NOTHING, Pictures, figure_format
from .subject import EXAMPLE_VOTES, PictureSubject, example_house
