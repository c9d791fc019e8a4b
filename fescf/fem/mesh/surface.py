"""Meshing the faces, with remedies for those on which gmsh fails, openly or in silence.

On a short, wide cylinder its first triangles span most of the circle, and refinement can stall there. What is left is
a fan of slivers across the solid: a valid mesh of the wrong shape.
"""

from collections.abc import Sequence

import gmsh
import numpy as np

from fescf.errors import ComputationError
from fescf.fem.mesh.face_picture import whereabouts
from fescf.fem.mesh.remesh import has_gaps, remesh_face
from fescf.solid.cad.skin import EXACT_SURFACES
from fescf.solid.faces import entity_type

MESH_ADAPT, DELAUNAY, FRONTAL = 1, 5, 6
_LINE, _TRIANGLE = 1, 2
_GO_ON, _STOP_MESHING, _THROW = 0, 1, 2


class MesherFault(ComputationError):
    """An error of gmsh's, with the faces that it blames."""

    def __init__(self, message: str, faces: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.faces = faces


def add_marker(point: Sequence[float], tag: int = -1) -> int:
    """A point that belongs to no solid."""
    tag = gmsh.model.addDiscreteEntity(0, tag)
    gmsh.model.setCoordinates(tag, *point)
    return tag


def run_mesher(dimension: int) -> None:
    """Mesh up to that dimension. gmsh must not throw its error itself: it would stay locked, and never mesh again."""
    gmsh.option.setNumber("General.AbortOnError", _STOP_MESHING)
    gmsh.option.setNumber("Mesh.MeshOnlyEmpty", 1)  # or it would try the faces on which it failed again
    try:
        gmsh.model.mesh.generate(dimension)
    finally:
        gmsh.option.setNumber("General.AbortOnError", _THROW)
        gmsh.option.setNumber("Mesh.MeshOnlyEmpty", 0)
    if error := gmsh.logger.getLastError():
        raise MesherFault(error, [int(tag) for dim, tag in gmsh.model.mesh.getLastEntityError() if dim == 2])


def mesh_surface(algorithm: int) -> None:
    """Mesh every face."""
    mesh = gmsh.model.mesh
    faces = gmsh.model.getEntities(2)
    mesh.removeEmbedded(faces, 0)
    for _, face in faces:
        mesh.setAlgorithm(2, face, algorithm)
    _mesh_faces()
    for remedy in (_pin_down_middle, _use_slow_algorithm, _give_up):
        faces = [(2, face) for _, face in faces if _stalled(face)]
        if not faces:
            return
        for _, face in faces:
            remedy(face)
        mesh.clear()  # all of it: gmsh crashes on an embedded point that came after the mesh of the curves
        _mesh_faces()


def _mesh_faces() -> None:
    """Mesh every face that gmsh can, and the others by laying them flat."""
    gmsh.option.setNumber("General.AbortOnError", _GO_ON)
    try:
        gmsh.model.mesh.generate(2)
    finally:
        gmsh.option.setNumber("General.AbortOnError", _THROW)
    for _, face in gmsh.model.getEntities(2):
        empty = not len(gmsh.model.mesh.getElementsByType(_TRIANGLE, face)[0])
        free_form = entity_type(2, face) not in EXACT_SURFACES  # there, gmsh's other algorithms can take for ever
        if empty or (free_form and (has_gaps(face) or _stalled(face))):
            remesh_face(face)


def _stalled(face: int) -> bool:
    """A narrow face has slivers too, but none much longer than the edges on its border."""
    mesh = gmsh.model.mesh
    triangles = mesh.getElementsByType(_TRIANGLE, face)[0]
    if not len(triangles):
        return True
    slivers = triangles[mesh.getElementQualities(triangles, "gamma") < 0.3]
    if not len(slivers):
        return False
    border = np.concatenate(
        [mesh.getElementsByType(_LINE, curve)[0] for curve in gmsh.model.getAdjacencies(2, face)[1]]
    )
    return bool(
        mesh.getElementQualities(slivers, "maxEdge").max() > 2.5 * mesh.getElementQualities(border, "maxEdge").max()
    )


def _pin_down_middle(face: int) -> None:
    """Nodes along the middle of the face's longer direction keep the first triangles short."""
    low, high = np.array(gmsh.model.getParametrizationBounds(2, face))
    speeds = np.linalg.norm(np.reshape(gmsh.model.getDerivative(2, face, (low + high) / 2), (2, 3)), axis=1)
    shares = np.full((12, 2), 0.5)
    shares[:, (speeds * (high - low)).argmax()] = (np.arange(12) + 0.5) / 12
    inside = [place for place in low + shares * (high - low) if gmsh.model.isInside(2, face, place, parametric=True)]
    gmsh.model.mesh.embed(0, [add_marker(gmsh.model.getValue(2, face, place)) for place in inside], 2, face)


def _use_slow_algorithm(face: int) -> None:
    gmsh.model.mesh.removeEmbedded([(2, face)], 0)
    gmsh.model.mesh.setAlgorithm(2, face, MESH_ADAPT)


def _give_up(face: int) -> None:
    raise ComputationError(f"a face got no proper triangles: {whereabouts(face)}")
