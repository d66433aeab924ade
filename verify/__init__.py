"""Every command as a function with a typed result. Names are imported on first use, to keep start-up short."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._check import check
    from ._checking import CheckResult, Counterexample, Interrupted
    from ._claims import ClaimsResult, paper, run
    from ._conform import ConformResult, assert_conforms, conform
    from ._crosscheck import CrosscheckResult, crosscheck
    from ._elections import (
        Apportionment,
        AuditResult,
        DistrictsAudit,
        DistrictsResult,
        apportion,
        apportion_districts,
        audit,
        audit_districts,
    )
    from ._elections.reading import Districts, VoteTable, read_districts, read_votes
    from ._evidence import RecheckResult, recheck
    from ._impossible import ImpossibleResult, impossible
    from ._listing import Listing, catalog
    from ._loading import load
    from ._matrix import Matrix, table

_HOMES = {
    "_check": "check",
    "_checking": "CheckResult Counterexample Interrupted",
    "_claims": "ClaimsResult paper run",
    "_conform": "ConformResult assert_conforms conform",
    "_crosscheck": "CrosscheckResult crosscheck",
    "_elections": "Apportionment AuditResult DistrictsAudit DistrictsResult "
    "apportion apportion_districts audit audit_districts",
    "_elections.reading": "Districts VoteTable read_districts read_votes",
    "_evidence": "RecheckResult recheck",
    "_impossible": "ImpossibleResult impossible",
    "_listing": "Listing catalog",
    "_loading": "load",
    "_matrix": "Matrix table",
}

__all__ = [
    "Apportionment",
    "AuditResult",
    "CheckResult",
    "ClaimsResult",
    "ConformResult",
    "Counterexample",
    "CrosscheckResult",
    "Districts",
    "DistrictsAudit",
    "DistrictsResult",
    "ImpossibleResult",
    "Interrupted",
    "Listing",
    "Matrix",
    "RecheckResult",
    "VoteTable",
    "apportion",
    "apportion_districts",
    "assert_conforms",
    "audit",
    "audit_districts",
    "catalog",
    "check",
    "conform",
    "crosscheck",
    "impossible",
    "load",
    "paper",
    "read_districts",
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
