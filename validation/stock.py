"""scikit-fem's stock linear elasticity: the reference for the compiled kernel, and a peer in the benchmark."""

import numpy as np
import scipy.sparse as sp
from skfem import Basis, ElementTetP2, ElementVector, MeshTet2
from skfem.models.elasticity import lame_parameters, linear_elasticity

from fescf.fem.results import Mesh


def stock_stiffness(mesh: Mesh, E: float, nu: float) -> sp.csr_array:
    """With the unknowns in fescf's order."""
    curved = MeshTet2(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(mesh.tets.T))
    basis = Basis(curved, ElementVector(ElementTetP2()), intorder=2)
    theirs = np.empty(mesh.points.shape, dtype=int)
    theirs[mesh.tets] = basis.element_dofs.T.reshape(-1, 10, 3)
    matrix = sp.csr_array(linear_elasticity(*lame_parameters(E, nu)).assemble(basis))
    return matrix[theirs.ravel()][:, theirs.ravel()]
