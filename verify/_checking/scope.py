"""The scope of a question, in words."""

from __future__ import annotations

from collections.abc import Iterable

from seatproof.methods._base import METHODS, ProvableMethod
from seatproof.methods._basics import WholeRange
from seatproof.specs._base import PROPERTIES, OwnProperty, ProvableProperty, short, some

from .._search import DEFAULT_HOUSE, Question


def totals_in_words(total: WholeRange | None, product: int | None = None, *, zeros: bool = False) -> str:
    """The votes that a verdict covers. `total` is None where they need not be whole. `product` bounds total × house."""
    if zeros:
        return f"{totals_in_words(total, product).replace('positive ', '')}, zeros included"
    if product:
        return f"whole votes with total × house up to {short(product)}"
    if total is None:
        return "all positive votes"
    if total == WholeRange(1, None):
        return "all positive whole votes"
    if total.low == 1 and total.high:
        return f"whole votes with a total up to {short(total.high)}"
    return f"whole votes with a total of {total}"


def _states_in_words(states: str) -> str:
    return {"all": "any number of states", "1": "1 state"}.get(states, f"{states} states")


def borrowed_names_in_words(method: ProvableMethod | None, props: Iterable[ProvableProperty]) -> str:
    """A warning for each name that a reader would take for a built-in method or property, though it is none."""
    names = [
        prop.name for prop in props if isinstance(prop, OwnProperty) and PROPERTIES.has_borrowed_name(prop.name, prop)
    ]
    if method and not method.plain.is_function and METHODS.has_borrowed_name(method.plain.name, method.plain):
        names.insert(0, method.plain.name)
    return f"with your own {some(names)} and not the built-in" if names else ""


def bounds_in_words(question: Question) -> str:
    """Everything that limits a proof, to follow its statement in a headline. It is empty where nothing does."""
    scope = question.scope
    ranges = {
        _states_in_words(scope.states): not question.states.holds(WholeRange(2, None)),
        f"house {scope.house}": scope.house != "all",
        f"λ {scope.lambda_}": scope.lambda_ != "all",
        totals_in_words(question.total, question.product): scope.total not in (None, "all"),
    }
    bounded = [words for words, applies in ranges.items() if applies]
    borrowed = borrowed_names_in_words(question.method, [question.prop])
    limits = {
        f"for {some(bounded)}": bool(bounded),
        "also with zero votes": scope.zero_votes,
        "without ties": question.tie_free,
        "on whole votes": scope.total == "all",
        "assuming exact arithmetic": question.method.plain.assumes_exact,
        "but only where it gives an outcome": question.method.plain.is_partial,
        borrowed: bool(borrowed),
    }
    return ",".join(f" {words}" for words, applies in limits.items() if applies)


def scope_in_words(question: Question) -> str:
    """The whole scope, also where it has no bound."""
    scope = question.scope
    words = [_states_in_words(scope.states), "every house size" if scope.house == "all" else f"house {scope.house}"]
    if question.prop.takes_lambda:
        words.append("every λ" if scope.lambda_ == "all" else f"λ {scope.lambda_}")
    words += [totals_in_words(question.total, question.product, zeros=scope.zero_votes), f"ties {scope.ties}d"]
    if rules := question.method.flags():
        words.append(f"under {' '.join(rules)}")
        if question.method.is_function:
            words.append("which the function applies itself")
        elif question.method.plain.is_function:
            words.append("with the function given only the parties that reach it")
    return ", ".join(words)


def how_to_go_further(asked: Question, answered: Question) -> list[str]:
    """A note with the options that go beyond the bounds which a check chose itself, if it chose any."""
    if (answered.states, answered.house) == (asked.states, asked.house):
        return []
    options = f"--house ..{2 * answered.house.high if answered.house.high else DEFAULT_HOUSE.high}"
    if answered.states != asked.states:
        options = f"--states {asked.states} {options}"
    return [f"these bounds keep the check short; to go further, give {options}, perhaps with --timeout"]
