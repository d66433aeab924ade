"""The solver queries that together cover a scope. The search and `recheck` both work from these."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from itertools import islice, product
from typing import Any, TypeAlias

from seatproof.methods._base import Argument, Election, Lemma, NotScaleFree, OwnMethod, ProvableMethod, Seats
from seatproof.methods._basics import WholeRange, time_left
from seatproof.methods._terms import FINEST, Encoding, Term, Use
from seatproof.specs._base import Detail, OwnProperty, ProvableProperty, Scene, Setting
from seatproof.specs._properties import ANONYMOUS, DECLARED, HOMOGENEOUS, KEEPS_QUOTA, RETURNS_SEATS, TIES_SPREAD
from seatproof.specs._scenes import AnyHouseScene, FixedScene, LinearScene, PolynomialScene, reduction_lemmas

from .question import Question

_MOST_STATES_AT_ONCE = 12
_MOST_WAYS = 64
_MOST_POLYNOMIAL_STATES = 3
"""With more, Z3 can spend minutes on algebraic numbers without counting a step."""


Route: TypeAlias = tuple[tuple[str, int | None, str], ...]
"""The arguments that lead from the question's method to an obligation: each by its property, states and name."""


def _via(route: Route) -> str:
    return "".join(f"{name}; " for _, _, name in route)


@dataclass(frozen=True)
class Case:
    """A violation with this many states and this house; with `premise`, only the property's premise."""

    part: str
    states: int
    house: int
    detail: Detail = ()
    outcome: Seats | None = None
    premise: bool = False

    def __str__(self) -> str:
        words = [f"{self.part}{' premise' * self.premise}: {self.states} states, house {self.house}"]
        words += [f"outcome {' '.join(map(str, self.outcome))}"] if self.outcome else []
        return ", ".join(words + [f"case {' '.join(map(str, self.detail))}"] * bool(self.detail))


@dataclass(frozen=True)
class AnyHouse:
    """A violation with any house: among all of `states` states, or in a window on any number of them."""

    part: str
    states: int
    form: str
    complete: bool
    house: WholeRange
    untied: bool = False
    route: Route = ()

    def __str__(self) -> str:
        states = f"{'' if self.complete else 'any '}{self.states} states"
        return f"{self.part}: {_via(self.route)}{states}, house {self.house}, {self.form}{', no ties' * self.untied}"


@dataclass(frozen=True)
class Step:
    """A step of a reduction."""

    part: str
    name: str
    route: Route = ()

    def __str__(self) -> str:
        return f"{self.part}: {_via(self.route)}{self.name}"


@dataclass(frozen=True)
class Lead:
    """A case put to the method's approximation. It can find a witness, but it closes nothing."""

    case: Case


Obligation: TypeAlias = Case | AnyHouse | Step


@dataclass(frozen=True)
class Refinement:
    """How far a query had to be tightened to shut out models that did not replay."""

    level: int = 0
    moves: tuple[Seats, ...] = ()
    rough: bool = False
    """Looser than the first level: it knows of the first outcome only what its family says in brief."""

    def covers(self, question: Question, obligation: Obligation) -> bool:
        """Whether a query refined this way closes its obligation by being unsatisfiable."""
        if not self.moves:
            return True
        return question.tie_free and all(map(any, self.moves)) and question.part(obligation.part).closes_without_ties

    def to_json(self) -> dict[str, Any]:
        return {
            "level": self.level,
            "moves": [list(move) for move in self.moves],
            **({"rough": True} if self.rough else {}),
        }

    @classmethod
    def from_json(cls, data: Any) -> Refinement:
        if not isinstance(data, dict) or data.get("level") not in range(FINEST + 1):
            raise ValueError("a refinement is malformed")
        return cls(
            int(data["level"]), tuple(tuple(map(int, move)) for move in data.get("moves", ())), bool(data.get("rough"))
        )


@dataclass(frozen=True)
class Query:
    encoding: Encoding
    scene: Scene | None = None

    @property
    def elections(self) -> list[Election]:
        assert self.scene is not None
        return self.scene._elections

    @cached_property
    def script(self) -> str:
        return self.encoding.script()

    @property
    def digest(self) -> str:
        return sha256(self.script.encode()).hexdigest()


def about(question: Question, obligation: Obligation) -> Question:
    """The question that the obligation answers: the given one, or one about a declaration that it rests on."""
    if obligation.part not in DECLARED or question.prop.name == obligation.part:
        return question
    among = obligation.detail if isinstance(obligation, Case) and obligation.part == KEEPS_QUOTA.name else ()
    return question.declaring(obligation.part, among)


def along(method: ProvableMethod, route: Route) -> list[Argument]:
    found: list[Argument] = []
    for prop, states, name in route:
        found.append({one.name: one for one in method.arguments(prop, states)}[name])
        method = found[-1].via or method
    return found


def _steps(question: Question, part: ProvableProperty) -> list[Lemma]:
    lambdas = question.lambdas if part.scales_seats else None
    other_quotas = part.two_elections and question.method.any_house == "linear"
    return reduction_lemmas(lambdas, other_quotas=other_quotas) + question.method.lemmas(lambdas) + part.lemmas()


def any_house_scene(question: Question, obligation: AnyHouse, deadline: float | None = None) -> AnyHouseScene:
    polynomial = obligation.form == "polynomial"
    return (PolynomialScene if polynomial else LinearScene)(
        Encoding(real_only=polynomial, deadline=deadline),
        question.method,
        question.part(obligation.part),
        Setting(question.lambdas),  # Ties stay in: a proof for all instances covers those without ties.
        obligation.states,
        obligation.complete,
    )


def fixed_scene(question: Question, case: Case, refinement: Refinement, deadline: float | None = None) -> FixedScene:
    return FixedScene(
        Encoding(level=refinement.level, deadline=deadline),
        question.method,
        question.part(case.part),
        Setting(question.lambdas, refinement.moves, question.total),
        case.states,
        case.house,
        case.detail,
        case.outcome,
    )


def build(question: Question, obligation: Obligation, refinement: Refinement, deadline: float | None = None) -> Query:
    """The query that must be unsatisfiable for the obligation to be closed."""
    try:
        return _query(about(question, obligation), obligation, refinement, deadline)
    except NotScaleFree:
        return build(replace(question, method=question.method.without_homogeneity()), obligation, refinement, deadline)


def _query(question: Question, obligation: Obligation, refinement: Refinement, deadline: float | None) -> Query:
    part = question.part(obligation.part)
    route = [] if isinstance(obligation, Case) else along(question.method, obligation.route)
    question = replace(question, method=next((one.via for one in reversed(route) if one.via), question.method))
    if isinstance(obligation, Step):
        lemmas = [*_steps(question, part), *(route[-1].lemmas if route else ())]
        lemma = {one.name: one for one in lemmas}[obligation.name]
        lemma.negation(encoding := Encoding(real_only=not lemma.linear))
        return Query(encoding)
    scene: Scene
    if isinstance(obligation, AnyHouse):
        scene = any_house_scene(question, obligation, deadline)
        scene.assume_outcome(obligation.house)
        if obligation.untied:
            scene.assume_no_tie()
    else:
        scene = fixed_scene(question, obligation, refinement, deadline)
        if part is not RETURNS_SEATS:
            scene.assume_outcome(roughly=refinement.rough)
    premise = isinstance(obligation, Case) and obligation.premise
    scene.encoding.assume(part.premise(scene) if premise else part.violated(scene))
    parameter_of(question, scene.encoding)  # Declared even where unused, so that every model has a value for it.
    return Query(scene.encoding, scene)


def parameter_of(question: Question, encoding: Encoding) -> list[Term]:
    interval = question.method.parameter
    return [] if interval is None else [encoding.parameter(interval)]


def proofs(question: Question, part: ProvableProperty, states: int | None) -> Iterator[list[Obligation]]:
    """Lists of obligations, any one of which covers every house: for these states, or for None any number."""
    if not part.any_house or (states or 0) > _MOST_STATES_AT_ONCE:
        return
    method = question.method
    for argument in () if isinstance(part, OwnProperty) else method.arguments(part.name, states):
        turn = (part.name, states, argument.name)
        for rest in _carried_over(question, part, states, argument):
            needed = [*(Step(part.name, lemma.name) for lemma in argument.lemmas), *rest]
            yield [replace(one, route=(turn, *one.route)) for one in needed if not isinstance(one, Case)]
    has_windows = (method.pairwise or method.summarised) and method.fits_a_window_with(method)
    if states is None and not (has_windows and part.window):
        return
    yield from _direct(question, part, states, untied=False)
    if question.tie_free and part.closes_without_ties and not method.summarised:
        yield from _direct(question, part, states, untied=True)


def _carried_over(
    question: Question, part: ProvableProperty, states: int | None, argument: Argument
) -> Iterator[list[Obligation]]:
    """The proofs for the method that an argument leads to."""
    if argument.via is None:
        yield []
        return
    asked = replace(
        question, method=argument.via, states=WholeRange(2, None) if argument.fewer_states else question.states
    )
    yield from proofs(asked, part, None)
    # A single state gets every seat, under any method.
    counts = () if states is None else range(states, 1, -1) if argument.fewer_states else [states]
    for ways in islice(product(*(proofs(asked, part, count) for count in counts)), _MOST_WAYS if counts else 0):
        yield [one for way in ways for one in way]


def _direct(
    question: Question, part: ProvableProperty, states: int | None, *, untied: bool
) -> Iterator[list[Obligation]]:
    method = question.method

    def queries(name: str, window: int, form: str, untied: bool = False) -> list[Obligation]:
        if states is not None:
            return [AnyHouse(name, states, form, True, question.house, untied)]
        # Windows of every smaller size too, for elections that have fewer states than the window.
        sizes = range(min(window, question.states.low), window + 1)
        return [AnyHouse(name, size, form, False, question.house, untied) for size in reversed(sizes)]

    for form in method.forms:
        if form == "polynomial" and (states or 0) > _MOST_POLYNOMIAL_STATES:
            continue
        steps = _steps(question, part) if form == "linear" else reduction_lemmas(None)
        needed = queries(part.name, part.window, form, untied) + [Step(part.name, one.name) for one in steps]
        if method.homogeneous and part.homogeneous and not (method.summarised or isinstance(method, OwnMethod)):
            needed += queries("homogeneity", 2, method.forms[-1])
        if untied and states is None:
            needed += queries(TIES_SPREAD.name, TIES_SPREAD.window, form)
        yield needed


def declarations(question: Question, part: ProvableProperty, use: Use) -> Iterator[tuple[str, list[list[Obligation]]]]:
    """Each declaration of a user's method that a query about `part` relies on at one size.

    With it come lists of obligations, any one of which establishes it there; the widest is first.
    """
    method = question.method.plain
    # Traced code declares neither of the first two: it is never sorted, and its traces show whether it is homogeneous.
    keeps_quota = method.keeps_quota and any(key.endswith("seats") for key in question.method.rules())
    # With an unknown house, a query that leaves out ties takes states with equal votes to have equal seats.
    untied = question.tie_free and use.house is None
    anonymous = method.anonymous and (part.symmetric or use.states is None or keeps_quota or untied)
    homogeneous = method.homogeneous and not method.traced and (part.homogeneous or anonymous or keeps_quota)
    for declared, used in ((HOMOGENEOUS, homogeneous), (ANONYMOUS, anonymous), (KEEPS_QUOTA, keeps_quota)):
        if used:
            asked = question.declaring(declared.name)
            counts = () if use.among else dict.fromkeys([None, use.states])
            ways = [way for states in counts for way in proofs(asked, declared, states)]
            if use.states is not None and use.house is not None:
                every = cases(asked, [declared], use.states, use.house)
                ways.append([replace(case, detail=use.among or case.detail) for case in every])
            yield declared.name.removeprefix("declared "), ways


def supports(question: Question, part: ProvableProperty) -> list[Obligation]:
    """What the cases of a search rest on."""
    method = question.method
    return [Step(part.name, one.name) for one in method.lemmas(None)] if method.splitting else []


def cases(
    question: Question, parts: Sequence[ProvableProperty], states: int, house: int, deadline: float | None = None
) -> Iterator[Case]:
    """The cases that cover one size."""
    method, lambdas = question.method, question.lambdas
    if method.traced and question.prop.name not in DECLARED:
        yield Case(RETURNS_SEATS.name, states, house)
    for part in parts:
        ordered = method.anonymous and part.symmetric
        outcomes = method.splitting.outcomes(states, house, ordered, part.scales_seats) if method.splitting else None
        if outcomes is None:
            yield from (Case(part.name, states, house, detail) for detail in part.details(states, house, lambdas))
        for outcome in outcomes or ():
            time_left(deadline)  # Many outcomes in a row may have no case.
            yield from (Case(part.name, states, house, one, outcome) for one in part.details_given(outcome, lambdas))


def promising(question: Question, part: ProvableProperty, states: int, houses: range) -> Iterator[Lead]:
    """The cases that the method's family would try first. They come by rising house, whatever the bound."""
    splitting = question.method.splitting
    for outcome in splitting.leads(states, houses) if splitting and part.scales_seats else ():
        for detail in part.details_given(outcome, question.lambdas):
            yield Lead(Case(part.name, states, sum(outcome), detail, outcome))
