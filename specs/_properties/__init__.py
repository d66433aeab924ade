"""The built-in properties, a file for each or for a close family, and the paper's statements.

To add a property, write one file in this folder. This one, say as leader.py, is complete:

    from collections.abc import Iterator
    from seatproof.methods._terms import Formula, Or
    from .._base import ProvableProperty, Scene, Trial, Violation

    class LeaderIsSeated(ProvableProperty):
        name = "leader-is-seated"
        summary = "a state with more than half of the votes gets a seat"
        audited = by_default = False  # Otherwise every `audit` and every `table` gets it too.

        def violations(self, trial: Trial) -> Iterator[Violation]:
            for i, (votes, seats) in enumerate(zip(trial.votes, trial.seats, strict=True)):
                if 2 * votes > sum(trial.votes) and seats == 0:
                    yield trial.violation("{0} has more than half of the votes but no seat.", [i])

        def violated(self, scene: Scene) -> Formula:
            states = zip(scene.election.shares, scene.seats, strict=True)
            return Or((share * 2 > 1) & (seats == 0) for share, seats in states)

Then import it in catalog.py, and add the line `_add(LeaderIsSeated())` there. Every command now knows it, and
`seatproof crosscheck webster --property leader-is-seated` compares its two forms. Write each form from the definition,
and never from the other, as that comparison is otherwise worth nothing. The tests hold every built-in property against
a literal definition, so add one to `breaks` in tests/oracles.py. Give it a row in docs/properties.md too.

The class attributes of `Property` and `ProvableProperty`, in _base/property.py, buy more: `symmetric` and `homogeneous`
a faster search, `any_house` proofs for every house, and `window` proofs for any number of states. For a built-in
property they are trusted, so its docstring gives a reason for each. A user's are not, as docs/extending.md says.
`Balance`, in fair_share.py, is a short property that has them all. With `any_house`, `violated` may compare votes,
shares, quotas and seats with one another, but the house is an unknown: it must not read `election.size`.
"""

from seatproof.methods._base import moved

from .catalog import DEFAULT_PROPERTY
from .comparison import Comparison
from .declared import ANONYMOUS, DECLARED, HOMOGENEOUS, KEEPS_QUOTA
from .returning import ADDS_UP, RETURNS_SEATS, failure_of
from .statements import STATEMENTS, Implication, Variables
from .symmetry import Anonymity
from .ties import TIES_SPREAD
