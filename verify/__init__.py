"""Every command as a function with a typed result. Names are imported on first use, to keep start-up short."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._answer import Interrupted
    from ._apportion import Apportionment, apportion
    from ._audit import AuditResult, audit
    from ._check import check
    from ._claims import ClaimsResult, paper, run
    from ._conform.result import ConformResult
    from ._conform.run import assert_conforms, conform
    from ._crosscheck import CrosscheckResult, crosscheck
    from ._listing import Listing, catalog
    from ._loading import load
    from ._matrix import Matrix
    from ._reading.table import VoteTable, read_votes
    from ._recheck import RecheckResult, recheck
    from ._table import table
    from ._verdict import CheckResult, Counterexample

_HOMES = {
    "_apportion": "Apportionment apportion",
    "_audit": "AuditResult audit",
    "_answer": "Interrupted",
    "_check": "check",
    "_claims": "ClaimsResult paper run",
    "_conform.result": "ConformResult",
    "_conform.run": "assert_conforms conform",
    "_crosscheck": "CrosscheckResult crosscheck",
    "_listing": "Listing catalog",
    "_loading": "load",
    "_matrix": "Matrix",
    "_reading": "VoteTable read_votes",
    "_recheck": "RecheckResult recheck",
    "_table": "table",
    "_verdict": "CheckResult Counterexample",
}

__all__ = [
    "Apportionment",
    "AuditResult",
    "CheckResult",
    "ClaimsResult",
    "ConformResult",
    "Counterexample",
    "CrosscheckResult",
    "Interrupted",
    "Listing",
    "Matrix",
    "RecheckResult",
    "VoteTable",
    "apportion",
    "assert_conforms",
    "audit",
    "catalog",
    "check",
    "conform",
    "crosscheck",
    "load",
    "paper",
    "read_votes",
    "recheck",
    "run",
    "table",
]

if not TYPE_CHECKING:

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
