"""The table of verdicts and exit codes."""

from typing import get_args

from seatproof.verify._checking import Verdict
from seatproof.verify._output.verdicts import EXIT_CODES


def test_every_verdict_of_a_check_has_an_exit_code_and_only_a_proof_has_zero():
    codes = {verdict: EXIT_CODES[verdict] for verdict in get_args(Verdict)}
    assert codes == {"proved": 0, "refuted": 1, "unknown": 3, "vacuous": 3}
