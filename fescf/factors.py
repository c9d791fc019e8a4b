"""A stress concentration factor with its source and evidence, and the set that one throw has."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Literal

Point = tuple[float, float, float]
Location = Literal["pin_fillet", "journal_fillet", "oil_bore"]

PRINCIPAL_LIMIT = 0.03  # Appendices III and VI, 2.3.1
JUMP_LIMIT = 0.05  # Appendices III and VI, 2.3.2


@dataclass(frozen=True)
class Factor:
    """One factor. A field that does not apply to its source is None."""

    value: float
    source: str  # "formula", "fem", "given", or the name of another package's provider
    formula: float | None = None  # the value by section 3, for comparison
    in_range: bool | None = None  # whether that formula is valid for this throw
    position: Point | None = None  # of the peak, mm
    principal: float | None = None  # the two mesh criteria over the hot zone, as fractions
    jump: float | None = None
    error: float | None = None  # estimated absolute error of `value`
    # Where webs or outlets differ: the factor of each, in their order. `value` is the largest.
    each: tuple[float, ...] | None = None

    @property
    def criteria_met(self) -> bool:
        """False only for an FE factor whose mesh misses a criterion."""
        return (self.principal or 0.0) < PRINCIPAL_LIMIT and (self.jump or 0.0) < JUMP_LIMIT


@dataclass(frozen=True)
class Factors:
    """The factors of one throw. Those that do not apply are None."""

    alpha_B: Factor | None = None
    alpha_T: Factor | None = None
    beta_B: Factor | None = None
    beta_T: Factor | None = None
    beta_Q: Factor | None = None
    beta_BQ: Factor | None = None
    gamma_B: Factor | None = None
    gamma_T: Factor | None = None

    def items(self) -> Iterator[tuple[str, Factor]]:
        """Name and factor of each one that applies."""
        for field in fields(self):
            if (factor := getattr(self, field.name)) is not None:
                yield field.name, factor
