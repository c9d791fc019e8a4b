"""A drawing of the solid's edges that marks one face, for a message. It is SVG, which any browser shows."""

import tempfile
from pathlib import Path

import gmsh
import numpy as np

from fescf.files import write_text
from fescf.solid.faces import curve_points

_VIEWS = {"x to the right, y up": (0, 1), "x to the right, z up": (0, 2), "z to the right, y up": (2, 1)}
_PANEL, _MARGIN = 420, 30  # pixels


def whereabouts(face: int) -> str:
    """Its size and place, and where its picture is."""
    rim = np.vstack([curve_points(curve, 9) for curve in gmsh.model.getAdjacencies(2, face)[1]])
    x, y, z = rim.mean(axis=0)
    where = (
        f"{np.ptp(rim, axis=0).max():.3g} mm wide, about x = {x:.1f}, y = {y:.1f}, z = {z:.1f} mm in the throw's axes"
    )
    return f"it is {where}, and is marked in {_draw_face(face, f'The face that cannot be meshed: {where}')}"


def _draw_face(face: int, title: str) -> Path:
    """Write three views into a new temporary folder."""
    own = set(gmsh.model.getAdjacencies(2, face)[1].tolist())
    curves = {tag: curve_points(tag, 25) for _, tag in gmsh.model.getEntities(1)}
    cloud, marked = np.vstack([*curves.values()]), np.vstack([curves[tag] for tag in own])
    middle, scale = (cloud.min(axis=0) + cloud.max(axis=0)) / 2, (_PANEL - 2 * _MARGIN) / np.ptp(cloud, axis=0).max()
    parts = [f'<rect width="100%" height="100%" fill="white"/><text x="{_MARGIN}" y="22">{title}</text>']
    for index, (name, axes) in enumerate(_VIEWS.items()):
        centre, zoom = np.array([(index + 0.5) * _PANEL, _PANEL / 2 + _MARGIN]), np.array([scale, -scale])
        for tag in sorted(curves, key=own.__contains__):
            points = " ".join(f"{u:.1f},{v:.1f}" for u, v in centre + (curves[tag] - middle)[:, axes] * zoom)
            style = 'stroke="red" stroke-width="2.5"' if tag in own else 'stroke="grey" stroke-width="0.6"'
            parts.append(f'<polyline points="{points}" fill="none" {style}/>')
        u, v = centre + (marked.mean(axis=0) - middle)[list(axes)] * zoom  # a sliver is too small to see
        parts.append(f'<circle cx="{u:.1f}" cy="{v:.1f}" r="14" fill="none" stroke="red"/>')
        parts.append(f'<text x="{centre[0]:.0f}" y="{_PANEL + _MARGIN}" text-anchor="middle">{name}</text>')
    size = f'width="{len(_VIEWS) * _PANEL}" height="{_PANEL + 2 * _MARGIN}"'
    path = Path(tempfile.mkdtemp(prefix="fescf-face-"), "face.svg")
    write_text(
        path, f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif">{"".join(parts)}</svg>\n'
    )
    return path
