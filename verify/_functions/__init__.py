"""Calling a user's plain function in a process of its own."""

from .runner import Runner
from .subject import FunctionLike, Subject
from .worker import Kind, Reply, read_seats, reply_of
