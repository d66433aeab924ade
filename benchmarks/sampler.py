"""The seconds that the sampler adds to each of many questions, as JSON. run.py compares them with the baseline."""

import json
import time
from pathlib import Path

from seatproof.verify import catalog, check, conform
from seatproof.verify._checking.refuting import Refuter
from seatproof.verify._sampling import Sampler
from seatproof.verify._search import Pool, Question, Search

HERE = Path(__file__).parent
METHODS = ["webster", "hill", "hamilton", "droop", "nis", "priority", "quota", "capped:webster", "stationary:0..1"]
FUNCTIONS = {
    f"{HERE / 'functions.py'}:hamilton": "hamilton",
    f"{HERE / 'functions.py'}:dhondt": "dhondt",
    f"{HERE.parent / 'examples' / 'seats.py'}:split": "hamilton",
}
spent = []
first_failure = Sampler.first_failure


def timed_first_failure(*arguments):
    start = time.perf_counter()
    found = first_failure(*arguments)
    spent.append(time.perf_counter() - start)
    return found


def sample_only(method, prop, **rules):
    search = Search(Question.read(method, prop, **rules), Pool(1))
    Refuter(search, default_states=True, default_house=True).before_proof()


def seconds(run, *question, **options):
    """The better of two runs, as the figure is short and a busy moment would double it."""
    runs = []
    for _ in range(2):
        spent.clear()
        run(*question, **options)
        runs.append(sum(spent))
    return min(runs), " ".join(Path(word).name for word in question)


Sampler.first_failure = timed_first_failure
built_in = [
    seconds(sample_only, method, prop.name, **rules)
    for method, rules in [*((name, {}) for name in METHODS), ("webster", {"threshold": "5%", "min_seats": 1})]
    for prop in catalog().properties
]
functions = [seconds(conform, function, method, prove=True) for function, method in FUNCTIONS.items()]
functions += [seconds(check, function, prop) for function in FUNCTIONS for prop in ("lower-quota", "homogeneity")]
print(json.dumps({"built-in methods": built_in, "functions": functions}))
