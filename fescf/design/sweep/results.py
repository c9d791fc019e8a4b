"""What a sweep yields."""

from dataclasses import asdict, dataclass, field
from typing import Any

from fescf.design.sweep.plan import Variant


@dataclass(frozen=True)
class Outcome:
    """The result at one point, or why it has none."""

    # By column: each factor, with `_formula` and `_error`; mass; the loads; Q of each location, and Q_min.
    numbers: dict[str, float] = field(default_factory=dict)
    failure: str | None = None
    acceptable: bool | None = None  # None where only the factors were sought
    criteria_met: bool | None = None
    out_of_range: list[str] = field(default_factory=list)  # factors whose formula is not valid here
    remarks: list[str] = field(default_factory=list)  # why it is not acceptable, and the warnings


@dataclass(frozen=True)
class Sweep:
    """Every point of a sweep, in the order of the plan."""

    variants: tuple[Variant, ...]
    outcomes: tuple[Outcome, ...]
    source: str
    resumed: int  # points that were found finished in the folder
    geometries: int  # whose factors this run had to find
    seconds: float

    @property
    def keys(self) -> list[str]:
        """Those that any variant sets."""
        return list(dict.fromkeys(key for variant in self.variants for key in variant))

    @property
    def columns(self) -> list[str]:
        """The numbers that any point has."""
        return list(dict.fromkeys(name for outcome in self.outcomes for name in outcome.numbers))

    @property
    def ok(self) -> bool:
        """Every point has a result from a mesh that meets the criteria, whatever its Q."""
        return all(outcome.criteria_met for outcome in self.outcomes)

    def to_json(self) -> dict[str, Any]:
        """The points, and how the run went."""
        pairs = zip(self.variants, self.outcomes, strict=True)
        points = [{"values": variant, **asdict(outcome)} for variant, outcome in pairs]
        return {"points": points} | {
            name: getattr(self, name) for name in ("source", "resumed", "geometries", "seconds")
        }
