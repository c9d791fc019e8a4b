"""Trying an operation of OpenCASCADE in several ways, since one that fails on a file often passes a hair away."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import gmsh

from fescf.errors import FescfError
from fescf.solid.cad.skin import branching_curves
from fescf.solid.sketch import Shapes, occ, sweep_up

Way = Callable[[Shapes], Shapes]


def first_success(solid: int, ways: Iterable[Way], is_right: Callable[[int], bool]) -> int | None:
    """Replace the solid by the first result that is one solid and is right. None, with the solid kept, if none is."""
    for way in ways:
        try:
            pieces = [piece for piece in way(occ.copy([(3, solid)])) if piece[0] == 3]
            # gmsh leaves a face that came whole from a tool facing into the steel. A copy's all face outward.
            result = int(occ.copy(pieces)[0][1]) if len(pieces) == 1 else None
            _keep_only(solid, result)
            if result is not None and branching_curves(result) <= branching_curves(solid) and is_right(result):
                _keep_only(result)
                return result
        except Exception as error:
            if type(error) is not Exception and not isinstance(error, FescfError):  # gmsh raises bare Exceptions
                raise
        _keep_only(solid)
    return None


def largest_piece(pieces: Shapes) -> Shapes:
    """Alone in a list, or nothing. A single piece is not weighed, which is slow on free-form faces."""
    return [max(pieces, key=lambda piece: occ.getMass(*piece))] if len(pieces) > 1 else list(pieces)


def _keep_only(*solids: int | None) -> None:
    occ.remove([each for each in occ.getEntities(3) if each[1] not in solids], recursive=True)
    sweep_up()
    occ.synchronize()


@contextmanager
def geometry_option(name: str, value: float) -> Iterator[None]:
    """One of gmsh's options `Geometry.*`, for the time of the block."""
    before = gmsh.option.getNumber(f"Geometry.{name}")
    gmsh.option.setNumber(f"Geometry.{name}", value)
    try:
        yield
    finally:
        gmsh.option.setNumber(f"Geometry.{name}", before)
