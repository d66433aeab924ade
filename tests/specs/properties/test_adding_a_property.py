"""The example that shows a newcomer how to add a built-in property."""

import textwrap

from seatproof.specs import _properties
from seatproof.specs._base import as_provable
from seatproof.verify import check, crosscheck


def test_the_example_in_the_docstring_is_a_working_property():
    source = "\n".join(line for line in _properties.__doc__.splitlines() if line.startswith("    "))
    module = {"__name__": f"{_properties.__name__}.leader", "__package__": _properties.__name__}
    exec(textwrap.dedent(source), module)
    prop = module["LeaderIsSeated"]()
    assert as_provable(prop) is prop
    assert crosscheck("sml", properties=[prop], examples=5).agreed[-1] == ("sml", prop.name, 5)
    assert check("webster", prop, states="2..3", house="..3", jobs=1).verdict == "proved"
    # With one seat, the smaller of two states gets it.
    assert check("sml", prop, states="2..3", house="..3", jobs=1).counterexample.house == 1
