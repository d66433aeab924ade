"""The solver queries that together cover a scope. The search and `recheck` both work from these."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from typing import Any, TypeAlias

from seatproof.methods._base import Election, Lemma, NotScaleFree, OwnMethod, Seats
from seatproof.methods._basics import WholeRange
from seatproof.methods._terms import FINEST, Encoding, Term, Use
from seatproof.specs._base import Detail, ProvableProperty, Scene, Setting
from seatproof.specs._properties import ANONYMOUS, DECLARED, HOMOGENEOUS, KEEPS_QUOTA, RETURNS_SEATS
from seatproof.specs._scenes import AnyHouseScene, FixedScene, LinearScene, PolynomialScene, reduction_lemmas

from .question import Question

_MOST_STATES_AT_ONCE = 12
_MOST_POLYNOMIAL_STATES = 3
"""With more, Z3 can spend minutes on algebraic numbers without counting a step."""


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

    def __str__(self) -> str:
        return f"{self.part}: {'' if self.complete else 'any '}{self.states} states, house {self.house}, {self.form}"


@dataclass(frozen=True)
class Step:
    """A step of a reduction."""

    part: str
    name: str

    def __str__(self) -> str:
        return f"{self.part}: {self.name}"


@dataclass(frozen=True)
class Lead:
    """A case put to the method's lookalike. It can find a witness, but it closes nothing."""

    case: Case


Obligation: TypeAlias = Case | AnyHouse | Step


@dataclass(frozen=True)
class Refinement:
    """How far a query had to be tightened to shut out models that did not replay."""

    level: int = 0
    moves: tuple[Seats, ...] = ()

    def covers(self, question: Question, obligation: Obligation) -> bool:
        """Whether a query refined this way closes its obligation by being unsatisfiable."""
        if not self.moves:
            return True
        return question.tie_free and all(map(any, self.moves)) and question.part(obligation.part).closes_without_ties

    def to_json(self) -> dict[str, Any]:
        return {"level": self.level, "moves": [list(move) for move in self.moves]}

    @classmethod
    def from_json(cls, data: Any) -> Refinement:
        if not isinstance(data, dict) or data.get("level") not in range(FINEST + 1):
            raise ValueError("a refinement is malformed")
        return cls(int(data["level"]), tuple(tuple(map(int, move)) for move in data.get("moves", ())))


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


def _steps(question: Question, part: ProvableProperty) -> list[Lemma]:
    lambdas = question.lambdas if part.scales_seats else None
    return reduction_lemmas(lambdas) + question.method.lemmas(lambdas)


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
        return build(replace(question, method=question.method.cautious()), obligation, refinement, deadline)


def _query(question: Question, obligation: Obligation, refinement: Refinement, deadline: float | None) -> Query:
    part = question.part(obligation.part)
    if isinstance(obligation, Step):
        encoding = Encoding(real_only=True)
        dict(_steps(question, part))[obligation.name](encoding)
        return Query(encoding)
    scene: Scene
    if isinstance(obligation, AnyHouse):
        scene = any_house_scene(question, obligation, deadline)
        scene.assume_outcome(obligation.house)
    else:
        scene = fixed_scene(question, obligation, refinement, deadline)
        if part is not RETURNS_SEATS:
            scene.assume_outcome()
    premise = isinstance(obligation, Case) and obligation.premise
    scene.encoding.assume(part.premise(scene) if premise else part.violated(scene))
    parameter_of(question, scene.encoding)  # Declared even where unused, so that every model has a value for it.
    return Query(scene.encoding, scene)


def parameter_of(question: Question, encoding: Encoding) -> list[Term]:
    interval = question.method.parameter
    return [] if interval is None else [encoding.parameter(interval)]


def proofs(question: Question, part: ProvableProperty, states: int | None) -> Iterator[list[Obligation]]:
    """Lists of obligations, any one of which covers every house: for these states, or for None any number."""
    method = question.method
    local = (method.pairwise or method.summarised) and method.alike_anywhere
    if not part.any_house or (states or 0) > _MOST_STATES_AT_ONCE or (states is None and not (local and part.window)):
        return

    def queries(name: str, window: int, form: str) -> list[Obligation]:
        if states is not None:
            return [AnyHouse(name, states, form, True, question.house)]
        # Windows of every smaller size too, for elections that have fewer states than the window.
        sizes = range(min(window, question.states.low), window + 1)
        return [AnyHouse(name, size, form, False, question.house) for size in reversed(sizes)]

    for form in method.forms:
        if form == "polynomial" and (states or 0) > _MOST_POLYNOMIAL_STATES:
            continue
        steps = _steps(question, part) if form == "linear" else reduction_lemmas(None)
        needed = queries(part.name, part.window, form) + [Step(part.name, name) for name, _ in steps]
        if method.homogeneous and part.homogeneous and not (method.summarised or isinstance(method, OwnMethod)):
            needed += queries("homogeneity", 2, method.forms[-1])
        yield needed


def declarations(question: Question, part: ProvableProperty, use: Use) -> Iterator[tuple[str, list[list[Obligation]]]]:
    """Each declaration of a user's method that a query about `part` relies on at one size.

    With it come lists of obligations, any one of which establishes it there; the widest is first.
    """
    method = question.method.plain
    # Traced code declares neither of the first two: it is never sorted, and its traces show whether it is homogeneous.
    keeps_quota = method.keeps_quota and any(key.endswith("seats") for key in question.method.rules())
    anonymous = method.anonymous and (part.symmetric or use.states is None or keeps_quota)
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
    return [Step(part.name, name) for name, _ in method.lemmas(None)] if method.splitting else []


def cases(question: Question, parts: Sequence[ProvableProperty], states: int, house: int) -> Iterator[Case]:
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
            yield from (Case(part.name, states, house, one, outcome) for one in part.details_given(outcome, lambdas))


def promising(
    question: Question, part: ProvableProperty, states: int, houses: range, tiers: int = 2
) -> Iterator[Lead | Case]:
    """The cases that the method's family would try first."""
    splitting = question.method.splitting
    for outcome, imitated in splitting.leads(states, houses, tiers) if splitting and part.scales_seats else ():
        for detail in part.details_given(outcome, question.lambdas):
            case = Case(part.name, states, sum(outcome), detail, outcome)
            yield Lead(case) if imitated else case
