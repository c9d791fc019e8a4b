"""What a failing assessment suggests."""

from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from fescf.design.advice import Change


def print_advice(advice: Sequence[Change], console: Console) -> None:
    """The changes, best first."""
    if not advice:
        return
    console.print(Text("\nWhat raises Q most (estimates, with the bearing widths kept):", "bold"))
    for change in advice:
        console.print(Text(f"  {change.text}"))
    console.print(Text("`fescf optimise` finds a throw that passes, and confirms it by FE.", "dim"))
