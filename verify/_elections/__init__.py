"""Given votes: `apportion` and `audit`."""

from .apportioning import Apportionment, apportion
from .audit_result import AuditResult
from .auditing import audit
from .ballots import Ballots
from .districts import DistrictsAudit, DistrictsResult, apportion_districts, audit_districts
