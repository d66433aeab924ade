"""`recheck`: confirm an evidence folder without trusting Z3 or the search."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from seatproof.methods._base import METHODS, Method
from seatproof.methods._basics import FaultError, InputError, WholeRange, quoted, seconds_of
from seatproof.specs._properties import DECLARED

from .._checking import answer, bounds_in_words, scope_in_words
from .._checking.comparing import Compared, OwnCodeCheck, rows_of
from .._functions import names_a_function
from .._loading import guarded, loaded_function
from .._output import SCHEMA, Block, Facts, Headline, Result, labelled
from .._search import Pool, Question, Search, cvc5_answers, cvc5_version
from .._tracing import TracedMethod, as_checked, method_of, tracing
from .coverage import Part, closed_parts, gaps, lacks_later_lemmas, replays, well_founded
from .stored import StoredQuery, read_entry, read_manifest
from .writing import MANIFEST, EvidenceWriter

DEFAULT_SECONDS = 120
_MOST_PROBLEMS = 20


@dataclass(frozen=True)
class RecheckResult(Result):
    """The result of `recheck`. `status` says whether the evidence confirms its `verdict`."""

    status: Literal["passed", "failed", "unknown"]
    verdict: str
    """The verdict that the evidence is for."""
    claim: str
    obligations: int
    solver: str
    problems: tuple[str, ...]
    assumptions: tuple[str, ...] = ()
    """What the verdict still takes on trust."""
    compared: tuple[Compared, ...] = ()
    notes: tuple[str, ...] = ()
    _bounds: str = ""

    @property
    def _status(self) -> str:
        return self.status

    def to_json(self) -> dict[str, Any]:
        fields = {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in vars(self).items()
            if key[0] != "_"
        }
        return {"schema": SCHEMA, **fields, "compared": [vars(value) for value in self.compared]}

    def _blocks(self) -> list[Block]:
        outcome = "is confirmed" if self.status == "passed" else "is not confirmed"
        facts = [("claim", self.claim), ("obligations", f"{self.obligations:,}"), ("solver", self.solver)]
        facts += labelled("assumes", self.assumptions) + rows_of(self.compared)
        facts += [("note", text) for text in self.notes] + [("problem", text) for text in self.problems]
        return [Headline(f"the verdict `{self.verdict}`{self._bounds} {outcome}", self.status), Facts(tuple(facts))]


@dataclass
class _Review:
    """One folder under review.

    A *problem* shows that the evidence is wrong, and the review fails. A *doubt* leaves it unconfirmed. If the folder's
    queries are not the ones that are built today, they are still decided, but nothing shows that they mean what the
    manifest says. The claim is then established afresh, in a temporary folder that gets a review of its own.
    """

    root: Path
    manifest: dict[str, Any]
    question: Question
    pool: Pool
    seconds: float
    progress: Callable[[str], None] | None
    fresh: bool = False
    """Whether this is such a temporary folder."""

    def __post_init__(self) -> None:
        self.doubts: list[str] = []
        self.compared: tuple[Compared, ...] = ()
        self.assumptions: tuple[str, ...] = ()

    def claim_problems(self, parts: Sequence[Part]) -> Iterator[str]:
        """What is wrong with the verdict, its witness or the parts that it calls closed."""
        verdict, question = self.manifest["verdict"], self.question
        if verdict not in ("proved", "refuted", "unknown", "vacuous"):
            yield f"{quoted(verdict)} is not a verdict"
        if verdict in ("proved", "refuted") and not replays(question, self.manifest):
            yield f"the {'counterexample' if verdict == 'refuted' else 'witness of the premise'} does not replay"
        if not all(question.states.holds(states) and question.house.holds(houses) for states, houses in parts):
            yield "a part that is listed as closed lies outside the scope"

    def coverage(self, files: Sequence[StoredQuery], parts: Sequence[Part], problems: list[str]) -> list[str]:
        """Add the gaps in the obligations to `problems`, and return notes on how the folder differs from today's."""
        closed = {file.obligation for file in files if file.answer == "unsat"}
        usable, notes = well_founded(self.question, files), []
        if changed := sum(not file.current for file in files):
            notes.append(f"{changed:,} of the stored queries differ from those that are built today")
        # Format 1 took a user's declarations on trust, so its folders have no obligations for them.
        if self.manifest["version"] == 1 and usable != closed:
            usable = closed
            notes.append("the folder has no obligations for the method's declarations")
        if outdated := lacks_later_lemmas(self.question, closed):
            notes.append("the folder lacks some of today's lemmas")
        if problems or not (changed or outdated):  # Other queries may also have divided the scope in another way.
            premise = self.manifest["verdict"] == "vacuous"
            problems += [gap for part in parts for gap in gaps(self.question, usable, part, premise)]
        return notes

    def confirm(self, files: Sequence[StoredQuery], parts: Sequence[Part], *, outdated: bool) -> None:
        """Do the slow work: compare a user's code, decide each file with cvc5, and renew an outdated folder."""
        if self.question.has_own_code and not (self.fresh or outdated):
            self.compared, self.doubts = _compare_again(self.question, files, self.manifest["verdict"], self.progress)
        paths = [self.root.resolve() / file.name for file in files]
        for place, said in enumerate(cvc5_answers(paths, self.pool, self.seconds)):
            file = files[place]
            if self.progress:
                self.progress(f"{place + 1:,} of {len(files):,} obligations")
            if said == "unknown":
                self.doubts.append(f"cvc5 did not decide {file.name}")
            elif said != file.answer and file.current:
                raise FaultError(f"The solvers disagree on {paths[place]}: {file.answer} by Z3, {said} by cvc5.")
            elif said != file.answer:
                raise _Refuted(f"{quoted(file.name)} is not {file.answer}, as the manifest says")
        if outdated and not self.fresh:
            for states, houses in parts:
                with tempfile.TemporaryDirectory() as folder:
                    self.establish_afresh(replace(self.question, states=states, house=houses), Path(folder))

    def establish_afresh(self, question: Question, folder: Path) -> None:
        """Answer the question with today's queries, write those to the folder, and review it in turn."""
        if question.method.traced and question.total is None:
            self.doubts.append("the evidence is about all real votes, but the method is now traced, on whole ones")
            return
        with closing(EvidenceWriter(folder, question)) as writer, _faults_refute():
            today = answer(Search(question, self.pool, progress=self.progress), writer)
        if today.verdict == "refuted" or (self.manifest["verdict"] == "vacuous" and today.verdict == "proved"):
            raise _Refuted(f"today's queries give `{today.verdict}` for {scope_in_words(question)}")
        if today.verdict == "unknown":
            self.doubts.append(f"today's queries leave it open: {today.reason}")
            return
        again = replace(self, root=folder, manifest=read_manifest(folder), question=question, fresh=True).result()
        self.doubts += again.problems
        self.compared += again.compared
        self.assumptions = again.assumptions

    def add_assumptions_of_today(self) -> None:
        """Traced code may have changed in a way that leaves its queries as they are, but not what they assume."""
        if isinstance(code := self.question.method.plain, TracedMethod) and self.manifest["verdict"] == "proved":
            self.assumptions = tuple(dict.fromkeys([*self.assumptions, *code.tracer.assumptions]))

    def result(self) -> RecheckResult:
        question, manifest = self.question, self.manifest
        with _damage_explained(self.root):
            verdict, parts = str(manifest["verdict"]), closed_parts(question, manifest)
            files = [read_entry(self.root, manifest, entry, question) for entry in manifest["obligations"]]
            problems = [file.problem for file in files if file.problem] + list(self.claim_problems(parts))
            self.assumptions = tuple(map(str, manifest["assumptions"]))
        notes = self.coverage(files, parts, problems)
        try:
            if not problems:
                self.confirm(files, parts, outdated=bool(notes))
        except _Refuted as refutation:
            problems.append(str(refutation))
        self.add_assumptions_of_today()
        if self.fresh:  # The check that wrote this folder has just made the comparisons.
            self.compared = tuple(Compared(**fields) for fields in manifest["compared"])
            if not all(file.current for file in files):
                self.doubts.append("today's queries change from one build to the next")
        if notes and not (problems or self.doubts):
            notes.append("so each stored file's hash and answer were checked, and the claim was established afresh")
        if verdict == "unknown" and not self.doubts:
            self.doubts = ["the check itself was undecided; the part that it closed is confirmed"]
        status_without_problems: Literal["passed", "unknown"] = "unknown" if self.doubts else "passed"
        return RecheckResult(
            "failed" if problems else status_without_problems,
            verdict,
            f"{question.method.name}, {question.prop.name}: {scope_in_words(question)}",
            len(files),
            f"cvc5 {cvc5_version()}",
            tuple((problems or self.doubts)[:_MOST_PROBLEMS]),
            self.assumptions,
            self.compared,
            tuple(notes),
            bounds_in_words(question) if verdict == "proved" else "",
        )


class _Refuted(Exception):
    """The evidence is wrong, and not merely unconfirmed."""


@contextmanager
def _faults_refute() -> Iterator[None]:
    """Where the two forms of the code disagree today, the evidence that rests on them is wrong."""
    try:
        yield
    except FaultError as fault:
        raise _Refuted(str(fault)) from None


def _compare_again(
    question: Question, files: Sequence[StoredQuery], verdict: str, progress: Callable[[str], None] | None
) -> tuple[tuple[Compared, ...], list[str]]:
    """No solver can see a user's exact code, so its comparison with the constraints is made again."""
    closed = [file for file in files if file.answer == "unsat" and file.obligation.part not in DECLARED]
    with closing(OwnCodeCheck(question, None, progress)) as own_code, _faults_refute():
        own_code.begin()
        doubts = [own_code.compare_for(file.obligation, file.uses) for file in closed]
        if verdict == "proved":
            doubts.append(own_code.doubt())
        own_code.prove_equal()
    return own_code.compared(), list(dict.fromkeys(doubt for doubt in doubts if doubt))


@contextmanager
def _damage_explained(root: Path) -> Iterator[None]:
    """Turn any error from reading a manifest, which anybody may have edited, into one message."""
    try:
        with guarded():
            yield
    except InputError as error:
        raise InputError(f"In the {MANIFEST} of {quoted(root, 200)}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"The {MANIFEST} in {quoted(root, 200)} is damaged at {quoted(error)}. Write it again."
        ) from None


def _method_of(query: dict[str, Any], total: str | None) -> Method:
    """A manifest can name any file or module, so a function is taken only from one that the user has loaded."""
    name, exact, seconds = query["method"], query.get("assume_exact", False), query.get("call_timeout")
    make = partial(method_of, assume_exact=exact, total=total, call_timeout=seconds)
    place, _, function = name.rpartition(":")
    is_function = not METHODS.knows(name.partition(":")[0]) or names_a_function(name)
    if is_function and (path := loaded_function(place, function)) is not None:
        return replace(make(f"{path}:{function}"), name=name)  # type: ignore[type-var]
    if is_function and place:
        raise InputError(
            f"it is about the function {quoted(name, 200)}. Add --load with that file or module, which runs it."
        )
    return make(name)


def recheck(
    folder: str | os.PathLike[str],
    *,
    timeout: float | str = DEFAULT_SECONDS,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> RecheckResult:
    """Check the files, their coverage of the scope and the witness, and decide every obligation with cvc5.

    `timeout` is for each obligation. A user's method or property must have been loaded first.
    """
    cvc5_version()
    root, seconds = Path(folder), seconds_of(timeout)
    manifest = read_manifest(root)
    with _damage_explained(root):
        query, scope = manifest["query"], manifest["scope"]
        method, own_rules = _method_of(query, scope.get("total")), query.get("own_rules", False)
        question = Question.read(
            as_checked(method, zero_votes=bool(scope.get("zero_votes")), own_rules=bool(own_rules), **query["rules"]),
            query["property"],
            states=scope["states"],
            house=scope["house"],
            lambda_=scope["lambda"],
            ties=scope["ties"],
            total=scope.get("total"),
        )
        if "total_times_house" in scope:
            question = replace(question, product=WholeRange.parse(scope["total_times_house"], "total × house").high)
        if "total" not in scope:  # Before whole votes could be asked for, every verdict was about all real ones.
            question = replace(question, total=None)
    with closing(Pool(jobs)) as pool, guarded(used=[question.method, question.prop]), tracing(question, pool.size):
        return _Review(root, manifest, question, pool, seconds, progress).result()
