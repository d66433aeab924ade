"""The one table of verdicts and their exit codes.

The exit codes 2 (bad input) and 4 (a fault) belong to errors and not to results, so the command line assigns them.
"""

EXIT_CODES = {"proved": 0, "passed": 0, "refuted": 1, "failed": 1, "unknown": 3, "vacuous": 3}
