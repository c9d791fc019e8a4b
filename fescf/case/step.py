"""The table `[step]`: what a STEP file's geometry cannot tell by itself."""

from fescf.case.base import Table, key

_POINT = {"default": None, "min_length": 3, "max_length": 3}


class StepHints(Table):
    """Which throw of the STEP file is meant. Points are in the file's own axes, in mm."""

    solid: int | None = key("Which solid of an assembly, from 1; the one with a throw if left out", default=None, ge=1)
    throw: int | None = key("Which throw of a crankshaft, from 1 at the end where x is least", default=None, ge=1)
    pin: tuple[float, ...] | None = key("A point [x, y, z] on or in the crankpin", "mm", **_POINT)
    journal: tuple[float, ...] | None = key("A point [x, y, z] on or in a main journal", "mm", **_POINT)
    reverse: bool = key("Let x run the other way, which turns psi into 180 - psi", default=False)
    scale: float = key("Multiplies every length, for a file that declares the wrong unit", default=1.0, ge=1e-4, le=1e4)
