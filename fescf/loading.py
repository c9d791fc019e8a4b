"""Loading a case whole: its files, its overrides, and what can be measured from its STEP file."""

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fescf.case.keys import Key, dotted
from fescf.case.layer import shown
from fescf.case.load import Overrides, read_draft, unit_at
from fescf.case.model import Case
from fescf.case.step import StepHints
from fescf.errors import InputError


@dataclass(frozen=True)
class Measured:
    """One dimension measured from a STEP file."""

    key: str
    value: Any
    given: Any  # the case's own value, which wins; None if it has none

    @property
    def text(self) -> str:
        """The value with its unit, and the case's if that differs."""
        text = f"{shown(self.value)} {unit_at(self.key)}".rstrip()
        return text if self.given in (None, self.value) else f"{text}, but the case gives {shown(self.given)}"


def load_case(*paths: str | os.PathLike[str], overrides: Overrides | None = None) -> Case:
    """Merge TOML files, later ones winning, then `overrides` such as {"crank.R_H": 14}. InputError lists each fault."""
    return open_case(paths, overrides)[0]


def open_case(
    paths: Iterable[str | os.PathLike[str]], overrides: Overrides | None = None, cache: bool = True
) -> tuple[Case, list[Measured]]:
    """The case, and what was measured for it."""
    draft = read_draft(paths, overrides)
    step = draft.value(("crank", "step"))
    if not isinstance(step, Path):
        return draft.case(), []
    hints = draft.part(StepHints, "step")
    if not step.is_file():
        raise InputError(f"{draft.place(('crank', 'step'))}: crank.step names {step}, which is not a file.")
    tables = _measured_tables(step, hints, cache)
    measured = [Measured(dotted(key), value, draft.value(key)) for key, value in _leaves(tables, ())]
    draft.add_defaults(tables, f"{step} (measured)")
    return draft.case(), measured


def _measured_tables(step: Path, hints: StepHints, cache: bool) -> dict[str, Any]:
    from fescf.store.cache import content_of
    from fescf.store.json_text import json_text
    from fescf.store.shelf import file_digest, remembered

    def measure() -> str:
        from fescf.fem.step.measure import measure_step

        return json_text(measure_step(step, hints))

    return json.loads(remembered(["step", file_digest(step), content_of(hints)], str, measure) if cache else measure())


def _leaves(value: Any, key: Key) -> Iterator[tuple[Key, Any]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _leaves(item, (*key, name))
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for index, item in enumerate(value):
            yield from _leaves(item, (*key, index))
    elif value is not None:
        yield key, value
