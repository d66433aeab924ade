"""Given votes: `apportion` and `audit`."""

from .apportioning import Apportionment, apportion, as_spreadsheet_text
from .auditing import AuditResult, audit
from .ballots import Ballots
from .districts import DistrictsAudit, DistrictsResult, apportion_districts, audit_districts
