"""The command line that gives a result again, worked out from the result alone."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterable, Sequence
from contextlib import suppress

from seatproof.methods import InputError, Method
from seatproof.methods._registry import METHODS
from seatproof.methods._rules import RuledMethod
from seatproof.specs import Property, get_property

from .._audit import AuditResult, _chosen
from .._claims import ClaimsResult
from .._explain import some, written
from .._loading import load_flags
from .._matrix import Matrix
from .._report import Result
from .._verdict import CheckResult
from . import markup

_LONGEST_VOTES = 100_000
"""Linux refuses a single argument that is much longer."""


def _repeated(flag: str, values: Iterable[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]


def _checks(result: Result) -> list[CheckResult]:
    if isinstance(result, Matrix):
        return [cell.result for cell in result.cells]
    if isinstance(result, ClaimsResult):
        return [claim.check for claim in result.claims if claim.check]
    return [result] if isinstance(result, CheckResult) else []


def _used(result: Result) -> Sequence[Method | Property | str]:
    """The methods and properties behind a result. A property that is not registered is known only by its name."""
    if not isinstance(result, AuditResult):
        return [one for check in _checks(result) for one in (check._question.method, check._question.prop)]
    used: list[Method | Property | str] = [result._method, *result.properties]
    for place, name in enumerate(result.properties, 1):
        with suppress(InputError):
            used[place] = get_property(name)
    return used


def _found_by_name(one: Method | Property | str) -> bool:
    if isinstance(one, str):
        return False
    if isinstance(one, RuledMethod):
        return _found_by_name(one.base)
    if load_flags(one):
        return True
    if isinstance(one, Method):
        return METHODS.is_built_in(one.name, one)
    # By its class, since the property of a matrix cell is a copy and need not equal the original.
    return type(one).__module__.startswith("seatproof.")


def _audit_words(result: AuditResult) -> list[str]:
    votes = ",".join(map(written, result.votes))
    everything = result.properties == tuple(prop.name for prop in _chosen(None))
    return [
        *("audit", result.method),
        *(["--votes", votes] if len(votes) <= _LONGEST_VOTES else ["YOUR-VOTES.csv"]),
        *("--house", result._range),
        *_repeated("--property", () if everything else result.properties),
        *result._method._flags(),
    ]


def _table_words(matrix: Matrix) -> list[str]:
    """A bound is named where all cells share it. A counterexample from a widened search has a scope of its own."""
    scopes = [cell.result.scope for cell in matrix.cells if cell.smallest or not cell.result.counterexample]
    states, houses = {scope.states for scope in scopes}, {scope.house for scope in scopes}
    widened = "all" in states and (len(scopes) < len(matrix.cells) or len(states) > 1)
    same_house = len({cell.result.scope.house for cell in matrix.cells}) == 1
    return [
        "table",
        *_repeated("--method", matrix.methods),
        *_repeated("--property", matrix.properties),
        *_repeated("--states", states if len(states) == 1 and not widened else ()),
        *_repeated("--house", houses if same_house and not widened else ()),
    ]


def command_for(result: Result) -> str | None:
    match result:
        case CheckResult():
            return result._command
        case AuditResult():
            words = _audit_words(result)
        case Matrix():
            words = _table_words(result)
        case ClaimsResult(file="paper.claims.toml") if not os.path.exists(result.file):
            words = ["paper"]
        case ClaimsResult():
            words = ["run", result.file]
        case _:
            return None
    loaded = load_flags(*(one for one in _used(result) if not isinstance(one, str)))
    return shlex.join(["seatproof", *words, *loaded])


def instructions(result: Result, command: str) -> str:
    """The command, and what it still needs where a method or property was made in Python."""
    own = {one if isinstance(one, str) else one.name: None for one in _used(result) if not _found_by_name(one)}
    advice = f"Add --load FILE.py with a file that registers {some(list(own))}, unless a plug-in does that."
    return markup.commands([command]) + (markup.tag("p", advice) if own else "")
