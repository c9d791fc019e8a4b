"""Reading the record of a staircase test."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from fescf.errors import InputError
from fescf.m53.staircase import RUN_OUT_CYCLES, Staircase, Trial, evaluate

if TYPE_CHECKING:
    from fescf.case.tables import DataTable

MAX_TRIALS = 10_000

_LEVEL = ("stress", "level", "amplitude", "stress amplitude", "stress level", "S_a", "load", "moment", "torque")
_OUTCOME = ("outcome", "result", "status", "event")
_CYCLES = ("cycles", "N", "number of cycles", "life")
_SPECIMEN = ("specimen", "throw", "sample", "crank", "id")
# Crosses and circles are left out: laboratories use them both ways round.
_FAILED = dict.fromkeys(("failure", "failed", "fail", "f", "fracture", "broken", "broke", "crack", "cracked"), True)
_SURVIVED = dict.fromkeys(
    ("runout", "ro", "r", "survived", "survivor", "survival", "pass", "passed", "unbroken"), False
)
_YES_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)


def staircase(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    increment: float | None = None,
    lower_end: bool = False,
    deviation: float | None = None,
) -> Staircase:
    """Evaluate a table with a row for each test (Appendix IV 2). The result is in the unit of its levels."""
    from fescf.case.tables import read_table

    path = Path(path)
    table = read_table(path)
    if len(table.rows) > MAX_TRIALS:
        raise InputError(f"{path}: has {len(table.rows)} rows; a staircase record may have {MAX_TRIALS}.")
    index = table.named(*_LEVEL) if column is None else table.find(column, "column")
    if index is None:
        raise InputError(f'{path}: no column is headed "stress" or "level"; head one so, or name it as `column`.')
    levels = table.numbers(index)
    for line, level in zip(table.lines, levels, strict=True):
        if not 0 < level < 1e12:
            raise InputError(f"{path}, line {line}: the level {level:g} is no amplitude; give a positive one.")
    named = table.named(*_SPECIMEN)
    specimens = [""] * len(levels) if named is None else table.texts(named)
    if any(specimens) and not all(specimens):
        raise InputError(f"{path}, line {table.lines[specimens.index('')]}: names no specimen; name it in every row.")
    trials = [Trial(*row) for row in zip(levels, _failures(table, path), specimens, strict=True)]
    try:
        return evaluate(trials, increment, lower_end, deviation, table.units[index] or "")
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from error


def _failures(table: "DataTable", path: Path) -> list[bool]:
    """From a column of words, or of yes and no under "failed", or else from the cycles reached."""
    for index, words in ((table.named(*_OUTCOME), _FAILED | _SURVIVED), (table.named("failed", "failure"), _YES_NO)):
        if index is None:
            continue
        cells = table.texts(index)
        found = [words.get(re.sub(r"[\s_-]", "", cell).casefold()) for cell in cells]
        if None in found:
            row, choice = found.index(None), '"yes" or "no"' if words is _YES_NO else '"failure" or "run-out"'
            raise InputError(
                f'{path}, line {table.lines[row]}: the outcome "{cells[row][:40]}" is unclear; write {choice}.'
            )
        return [bool(each) for each in found]
    index = table.named(*_CYCLES)
    if index is None:
        raise InputError(f'{path}: no column is headed "outcome", "failed" or "cycles"; add one of them.')
    cycles = table.numbers(index)
    if max(cycles) < RUN_OUT_CYCLES:
        raise InputError(f'{path}: no test reaches 1e7 cycles; give them as whole cycles, or add an "outcome" column.')
    return [count < RUN_OUT_CYCLES for count in cycles]
