"""Write evidence for the paper's proofs for every house size, and have cvc5 decide it again."""

import sys
import tempfile

from seatproof.verify import check, recheck

ANY_NUMBER = "stationary:0..1 hill dean hamilton shift-quota:0..1 lar sml priority lqe suq nie"
QUESTIONS = [(method, "all", None) for method in ANY_NUMBER.split()]
QUESTIONS += [("nis", "2..4", None), ("nis", "5", "..<1/2"), ("nis", "all", "..1/3")]

failed = False
for method, states, lambdas in QUESTIONS:
    with tempfile.TemporaryDirectory() as folder:
        check(method, states=states, house="all", lambda_=lambdas, evidence=folder)
        result = recheck(folder, jobs=1)
    print(f"{result.status}: {result.verdict}, {result.obligations} obligations; {result.claim}", *result.problems)
    failed |= (result.status, result.verdict) != ("passed", "proved")
sys.exit(failed)
