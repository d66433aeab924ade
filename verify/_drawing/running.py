"""Running Hypothesis the same way every time, whatever profile the caller has loaded."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from typing import Any

import hypothesis
from hypothesis import configuration
from hypothesis.strategies import SearchStrategy


def for_each(
    strategy: SearchStrategy[Any], call: Callable[[Any], None], examples: int, seed: int, *, shrink: bool
) -> None:
    """Call a function on so many examples of a strategy. With `shrink`, an example that raises is made small."""
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink] if shrink else [hypothesis.Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    # Even without a database it keeps a cache, in the working directory unless it is told otherwise.
    before = getattr(configuration, "__hypothesis_home_directory", None)
    with tempfile.TemporaryDirectory() as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            run: Any = hypothesis.given(strategy)(call)
            hypothesis.seed(seed)(settings(run))()
        finally:
            configuration.set_hypothesis_home_dir(before)
