"""The tables under `[crank]` that turn the textbook web into the one on the drawing."""

from typing import Any, Literal

from fescf.case.base import Table, key

LONGEST = 100_000  # mm
MAX_ARCS = 3
MAX_OUTLINE_POINTS = 200


def length(description: str, **options: Any) -> Any:
    """Declare a length in mm, positive unless `ge` says otherwise."""
    return key(description, "mm", le=LONGEST, **({} if "ge" in options else {"gt": 0}), **options)


class Arc(Table):
    """One arc of a fillet with several radii, counted from the pin or journal toward the web."""

    R: float | None = length("Radius; R_H or R_G if left out", default=None)
    angle: float | None = key("Angle it turns through; the last arc has none", "deg", default=None, ge=3, le=170)


class Corner(Table):
    """A corner of a web's outline."""

    y: float = length("From the shaft axis toward the pin", ge=-LONGEST)
    z: float = length("Across the crank plane, toward the leading side", ge=-LONGEST)
    R: float | None = length(
        "Radius of the arc from the previous corner, negative if hollow; straight if left out",
        default=None,
        ge=-LONGEST,
    )


class Outline(Table):
    """A web seen along the shaft. Whatever the shape, B is its width at the reference section."""

    shape: Literal["stadium", "ellipse", "tapered", "points"] = key("Kind of outline", default="stadium")
    top: float | None = length("Ellipse: its reach from the shaft axis past the pin; E + B/2 if left out", default=None)
    bottom: float | None = length("Ellipse: its reach on the other side; B/2 if left out", default=None)
    angle: float | None = key(
        "Tapered: slope of each flank, positive if the web narrows toward the pin", "deg", default=None, ge=-45, le=45
    )
    points: tuple[Corner, ...] = key(
        "Points: the corners in order. A list that begins and ends at z = 0 on one side is mirrored",
        default=(),
        max_length=MAX_OUTLINE_POINTS,
    )


class Counterweight(Table):
    """A sector about the shaft axis, opposite the pin and as thick as the web."""

    radius: float = length("Outer radius")
    angle: float = key("Angle between its flanks", "deg", ge=10, le=180)


class Shoulder(Table):
    """A flat slope that thins the web toward one end."""

    start: float = length("y at which the slope begins", ge=-LONGEST)
    angle: float = key("Between the slope and the web's face", "deg", ge=2, le=80)
    depth: float | None = length("The most it takes off the thickness; no limit if left out", default=None)


class SecondWeb(Table):
    """The web nearer x = L3, where it differs. What is left out is as on the first web."""

    W: float | None = length("Web thickness", default=None)
    B: float | None = length("Web width", default=None)
    L1: float | None = length("From the journal centre line at x = L3 to this web's centre", default=None)
    R_H: float | None = length("Crankpin fillet radius", default=None)
    R_G: float | None = length("Journal fillet radius", default=None)
    T_H: float | None = length("Recess of the crankpin fillet", default=None, ge=0)
    T_G: float | None = length("Recess of the journal fillet", default=None, ge=0)
    U_H: float | None = length("Radial undercut of the crankpin fillet", default=None, ge=0)
    U_G: float | None = length("Radial undercut of the journal fillet", default=None, ge=0)
    arcs_H: tuple[Arc, ...] | None = key("Arcs of the crankpin fillet; [] for one", default=None, max_length=MAX_ARCS)
    arcs_G: tuple[Arc, ...] | None = key("Arcs of the journal fillet; [] for one", default=None, max_length=MAX_ARCS)
    outline: Outline | None = key("Outline of the web", default=None)
    counterweight: Counterweight | None = key("Counterweight forged with the web", default=None)
    pin_shoulder: Shoulder | None = key("Slope behind the pin", default=None)
    journal_shoulder: Shoulder | None = key("Slope behind the journal", default=None)
    without: tuple[Literal["counterweight", "pin_shoulder", "journal_shoulder"], ...] = key(
        "Features of the first web that this one lacks", default=()
    )
