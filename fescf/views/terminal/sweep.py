"""The tables of `fescf sweep` and `fescf compare`."""

from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fescf.design.compare import Comparison
from fescf.design.sweep import Outcome, Sweep
from fescf.design.sweep.tables import heading
from fescf.m53.sheet import greek
from fescf.views.symbols import figures, fixed

_MOST_ROWS = 40
_MOST_FAILURES = 5


def _text(value: Any, style: str = "") -> Text:
    words = figures(value, 6) if isinstance(value, float) else "" if value is None else str(value)
    return Text("".join(letter if letter.isprintable() else " " for letter in words), style)


def _status(outcome: Outcome) -> Text:
    if outcome.failure:
        return Text("no result", "red")
    if not outcome.criteria_met:
        return Text("mesh criteria not met", "red")
    if outcome.acceptable is None:
        return Text("out of range" if outcome.out_of_range else "", "yellow")
    return Text("acceptable", "green") if outcome.acceptable else Text("not acceptable", "yellow")


def print_sweep(result: Sweep, console: Console) -> None:
    """The first points, why any failed, and the count."""
    judged = [name for name in result.columns if name.startswith("Q_") and name not in ("Q_RFN", "Q_error")]
    shown = judged or [name for name in result.columns if name != "mass" and not name.endswith(("_formula", "_error"))]
    shown += ["mass"] * ("mass" in result.columns)
    table = Table("#", box=box.SIMPLE_HEAD)
    for name in (*result.keys, *shown):
        table.add_column(Text(greek(heading(name))), justify="right")
    table.add_column("")
    for number, (variant, outcome) in enumerate(zip(result.variants[:_MOST_ROWS], result.outcomes, strict=False), 1):
        numbers = (outcome.numbers.get(name) for name in shown)
        cells = ("" if value is None else fixed(value, 3 if abs(value) < 100 else 1) for value in numbers)
        table.add_row(str(number), *(_text(variant.get(key)) for key in result.keys), *cells, _status(outcome))
    console.print(table)
    if len(result.outcomes) > _MOST_ROWS:
        console.print(f"The other {len(result.outcomes) - _MOST_ROWS} points are in the files.")
    _print_count(result, console)


def _print_count(result: Sweep, console: Console) -> None:
    failures = [(number, each.failure) for number, each in enumerate(result.outcomes, 1) if each.failure]
    alike: dict[str, list[int]] = {}
    for number, reason in failures:
        alike.setdefault(reason, []).append(number)
    for reason, numbers in list(alike.items())[:_MOST_FAILURES]:
        others = f" and {len(numbers) - 1} more" * (len(numbers) > 1)
        console.print(_text(f"Point {numbers[0]}{others}: {reason}", "red"))
    counts = {
        "acceptable": sum(bool(each.acceptable) for each in result.outcomes),
        "without a result": len(failures),
        "missing the mesh criteria": sum(each.criteria_met is False for each in result.outcomes),
        "with remarks in the files": sum(bool(each.remarks) for each in result.outcomes),
        "from an earlier run": result.resumed,
    }
    parts = "".join(f", {count} {what}" for what, count in counts.items() if count)
    console.print(f"{len(result.outcomes)} points{parts}; {result.seconds:.1f} s.", style="bold")


def print_comparison(result: Comparison, console: Console) -> None:
    """Each formula's gap to FE, and in words where it is unsafe."""
    table = Table(
        "Factor", box=box.SIMPLE_HEAD, caption="Gap = (formula − FE) / FE. Below zero, the formula is unsafe."
    )
    for name in ("FE", "Formula", "Gap here", "Bias", "Scatter", "Lowest gap"):
        table.add_column(name, justify="right")
    table.add_column("At")
    for gap in result.gaps:
        at = ", ".join(f"{key} = {value:g}" for key, value in gap.worst_at.items()) or "this throw"
        table.add_row(
            greek(gap.factor),
            *("–" if value is None else fixed(value, 3) for value in (gap.fem, gap.formula)),
            "–" if gap.here is None else f"{gap.here:+.1%}",
            f"{gap.bias:+.1%}",
            f"{gap.scatter:.1%}",
            Text(f"{gap.worst:+.1%}", "yellow" if gap.worst < 0 else ""),
            Text(at if gap.worst_in_range else f"{at} (out of range)"),
        )
    console.print(table)
    if low := [f"{greek(gap.factor)} by {-gap.here:.0%}" for gap in result.gaps if gap.here and gap.here < -0.02]:
        console.print(f"For this throw the formulae are below FE: {', '.join(low)}.", style="yellow")
    _print_count(result.sweep, console)
