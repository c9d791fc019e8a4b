"""How long computations tell their caller which stage has begun."""

from collections.abc import Callable

Progress = Callable[[str], None]


def quiet(stage: str) -> None:
    """Show nothing."""
