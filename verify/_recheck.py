"""`recheck`: confirm an evidence folder without trusting Z3 or the search."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Any, Literal

from seatproof.methods import FaultError, InputError
from seatproof.methods._encoding import Unsupported
from seatproof.methods._errors import quoted
from seatproof.methods._numbers import seconds_of
from seatproof.methods._ranges import WholeRange
from seatproof.specs import Property

from . import _second_solver
from ._evidence import FORMAT, MANIFEST, VERSION, file_text, obligation_from, witness_from
from ._explain import violation_json
from ._obligations import Obligation, Refinement, build, cases, proofs, supports
from ._question import EVERY_HOUSE, Question
from ._report import SCHEMA, Block, Facts, Headline, Result
from ._trust import user_errors
from ._verdict import scope_in_words
from ._witness import Replay
from ._workers import pool_of

DEFAULT_SECONDS = 120
_MOST_PROBLEMS = 20


@dataclass(frozen=True)
class RecheckResult(Result):
    status: Literal["passed", "failed", "unknown"]
    verdict: str
    """The verdict that the evidence is for."""
    claim: str
    obligations: int
    solver: str
    problems: tuple[str, ...]

    @property
    def exit_code(self) -> int:
        return {"passed": 0, "failed": 1, "unknown": 3}[self.status]

    def to_json(self) -> dict[str, Any]:
        return {"schema": SCHEMA, **vars(self), "problems": list(self.problems)}

    def _blocks(self) -> list[Block]:
        outcome = "is confirmed" if self.status == "passed" else "is not confirmed"
        facts = [("claim", self.claim), ("obligations", f"{self.obligations:,}"), ("solver", self.solver)]
        return [
            Headline(f"the verdict `{self.verdict}` {outcome}", self.status),
            Facts((*facts, *(("problem", text) for text in self.problems))),
        ]


def _manifest(folder: Path) -> dict[str, Any]:
    name = quoted(folder, 200)
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
    except OSError as error:
        raise InputError(
            f"Cannot read {MANIFEST} in {name}: {error.strerror}. Name a folder from --evidence."
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"The {MANIFEST} in {name} is damaged: it is not JSON. Write the evidence again.") from None
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise InputError(f"{name} is not a seatproof evidence folder. Name a folder from --evidence.")
    if manifest.get("version") != VERSION:
        version = quoted(json.dumps(manifest.get("version")))
        raise InputError(f"{name} has evidence format {version}; this seatproof reads format {VERSION}. Upgrade it.")
    return manifest


def _file_problem(folder: Path, entry: dict[str, Any], question: Question) -> str | None:
    file, name = folder / entry["file"], quoted(entry["file"])
    if not file.resolve().is_relative_to(folder.resolve()) or not file.is_file():
        return f"{name} is missing"
    if sha256(content := file.read_bytes()).hexdigest() != entry["sha256"]:
        return f"{name} has been altered"
    refinement = Refinement.from_json(entry["refinement"])
    if entry["answer"] == "unsat" and not refinement.covers(question, obligation_from(entry["obligation"])):
        return f"{name} leaves out ties that the scope includes"
    if entry["answer"] not in ("sat", "unsat"):
        return f"{name} has no answer"
    try:
        expected = file_text(build(question, obligation_from(entry["obligation"]), refinement).script)
    except (Unsupported, LookupError):
        expected = ""
    return None if content == expected.encode() else f"{name} is not the query that the manifest says it is"


def _gaps(
    question: Question, have: set[Obligation], states: WholeRange, houses: WholeRange, premise: bool
) -> Iterator[str]:
    """What is missing for these states and houses. The houses lie within the question's."""

    def proved(part: Property, count: int | None) -> bool:
        wide = (question, question.with_house(EVERY_HOUSE))
        return not premise and any(have.issuperset(needed) for one in wide for needed in proofs(one, part, count))

    for part in (part for part in question.prop._parts if not proved(part, None)):
        if states.high is None:
            yield f"nothing covers {part.name} for any number of states"
        for count in (count for count in states.up_to(0) if not proved(part, count)):
            if houses.high is None:
                yield f"nothing covers {part.name} for {count} states and every house"
                continue
            every = (
                replace(case, premise=premise) for h in houses.up_to(0) for case in cases(question, [part], count, h)
            )
            missing: Obligation | None = next((one for one in every if one not in have), None)
            if missing := missing or next((one for one in supports(question, part) if one not in have), None):
                yield f"the obligations do not cover the scope; one that is missing: {missing}"


def _replays(question: Question, manifest: dict[str, Any]) -> bool:
    witness, found = witness_from(manifest["witness"]), manifest["counterexample"]
    interval, states = question.method._parameter, len(witness.votes[0])
    valid = (
        witness.parameter is None
        if interval is None
        else witness.parameter is not None and witness.parameter in interval
    )
    positive = all(len(row) == states and min(row) > 0 for row in witness.votes)
    if not (valid and positive and states in question.states and witness.house in question.house):
        return False
    for part in question.prop._parts:
        for tie_free in {question.tie_free, True}:
            premise = manifest["verdict"] == "proved"
            again = Replay(
                question.method, part, witness.house, question.lambdas, tie_free, witness.parameter, premise
            )(witness.votes)
            if again and (premise or (again.violation and violation_json(again.violation).items() <= found.items())):
                return True
    return False


def _claim_problems(question: Question, manifest: dict[str, Any], have: set[Obligation]) -> Iterator[str]:
    verdict, states, houses = manifest["verdict"], question.states, question.house
    if verdict in ("proved", "refuted") and not _replays(question, manifest):
        yield (
            "the counterexample does not replay" if verdict == "refuted" else "the premise's witness does not replay"
        )
    if verdict in ("proved", "vacuous"):
        yield from _gaps(question, have, states, houses, premise=verdict == "vacuous")
    elif verdict == "refuted" and manifest["counterexample"]["minimal"]:
        witness = witness_from(manifest["witness"])
        count = len(witness.votes[0])
        if count > states.low:
            yield from _gaps(question, have, WholeRange(states.low, count - 1), houses, False)
        if witness.house > houses.low:
            yield from _gaps(question, have, WholeRange(count, count), WholeRange(houses.low, witness.house - 1), False)
    elif verdict in ("refuted", "unknown"):
        for part in manifest["closed"]:
            counts, sizes = (
                WholeRange.parse(part["states"], "states", 2),
                WholeRange.parse(part["house"], "house"),
            )
            if states.holds(counts) and houses.holds(sizes):
                yield from _gaps(question, have, counts, sizes, False)
            else:
                yield "a part that is listed as closed lies outside the scope"
    else:
        yield f"{quoted(verdict)} is not a verdict"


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
    root, solver = Path(folder), f"cvc5 {_second_solver.version()}"
    seconds = seconds_of(timeout)
    manifest = _manifest(root)
    try:
        with user_errors():
            query, scope, entries = manifest["query"], manifest["scope"], list(manifest["obligations"])
            question = Question.read(
                query["method"],
                query["property"],
                states=scope["states"],
                house=scope["house"],
                lambda_=scope["lambda"],
                ties=scope["ties"],
                **query["rules"],
            )
            problems = [problem for entry in entries if (problem := _file_problem(root, entry, question))]
            have = {obligation_from(entry["obligation"]) for entry in entries if entry["answer"] == "unsat"}
            problems += _claim_problems(question, manifest, have)
    except InputError as error:
        raise InputError(f"In the {MANIFEST} of {quoted(root, 200)}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"The {MANIFEST} in {quoted(root, 200)} is damaged at {quoted(error)}. Write it again."
        ) from None

    status: Literal["passed", "failed", "unknown"] = "failed" if problems else "passed"
    with pool_of(jobs) as pool:
        files = [] if problems else [root.resolve() / entry["file"] for entry in entries]
        for place, answer in enumerate(_second_solver.answers(files, pool, seconds)):
            entry = entries[place]
            if progress:
                progress(f"{place + 1:,} of {len(entries):,} obligations")
            if answer == "unknown":
                problems.append(f"cvc5 did not decide {entry['file']}")
            elif answer != entry["answer"]:
                raise FaultError(f"The solvers disagree on {files[place]}: {entry['answer']} by Z3, {answer} by cvc5.")
    if status == "passed" and (problems or manifest["verdict"] == "unknown"):
        status, problems = (
            "unknown",
            problems or ["the check itself was undecided; the part that it closed is confirmed"],
        )
    claim = f"{question.method.name}, {question.prop.name}: {scope_in_words(question)}"
    return RecheckResult(
        status, str(manifest["verdict"]), claim, len(entries), solver, tuple(problems[:_MOST_PROBLEMS])
    )
