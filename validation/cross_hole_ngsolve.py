"""A solid bar with a cross hole in torsion, by an independent mesher and solver: what `fescf verify` expects.

It shares no code with fescf, and needs `pip install ngsolve numpy`.
"""

import ngsolve as ng
import numpy as np
from netgen import occ

D, HALF_LENGTH, E, NU = 100.0, 200.0, 205_000.0, 0.3


def factors(d: float, order: int) -> tuple[float, float]:
    """Largest principal stress over the gross section's nominal shear stress: anywhere in the hole, and on its rim."""
    hole = occ.Cylinder((0, 0, -D), occ.Z, d / 2, 2 * D)
    hole.faces.maxh = d / 7
    bar = occ.Cylinder((0, 0, 0), occ.X, D / 2, HALF_LENGTH) * occ.Box((-1, 0, 0), (2 * HALF_LENGTH, D, D)) - hole
    # An eighth: torsion is antisymmetric in all three planes.
    for axis, name in ((occ.X, "x"), (occ.Y, "y"), (occ.Z, "z")):
        bar.faces.Min(axis).name = name
    bar.faces.Max(occ.X).name = "end"
    mesh = ng.Mesh(occ.OCCGeometry(bar).GenerateMesh(maxh=D / 5)).Curve(order)
    space = ng.VectorH1(mesh, order=order, dirichletx="y|z", dirichlety="x|z", dirichletz="x|y")
    u, v = space.TnT()

    def stress(w: ng.CoefficientFunction) -> ng.CoefficientFunction:
        strain = ng.Sym(ng.Grad(w))
        return E / (1 + NU) * (strain + NU / (1 - 2 * NU) * ng.Trace(strain) * ng.Id(3))

    stiffness = ng.BilinearForm(ng.InnerProduct(stress(u), ng.Grad(v)) * ng.dx).Assemble()
    load = ng.LinearForm(ng.CF((0, -ng.z, ng.y)) / (D / 2) * v * ng.ds("end")).Assemble()  # unit nominal stress
    solution = ng.GridFunction(space)
    solution.vec.data = stiffness.mat.Inverse(space.FreeDofs(), "sparsecholesky") * load.vec

    angle, depth = np.meshgrid(np.radians(np.arange(30, 60.1, 0.5)), np.linspace(0.0005, 1, 101) * d)
    x, y = 1.00005 * d / 2 * np.cos(angle), 1.00005 * d / 2 * np.sin(angle)
    places = mesh(x.ravel(), y.ravel(), (np.sqrt(D**2 / 4 - y**2) - depth).ravel())
    principal = np.abs(np.linalg.eigvalsh(stress(solution)(places).reshape(*x.shape, 3, 3))).max(axis=2)
    return float(principal.max()), float(principal[0].max())


if __name__ == "__main__":
    for diameter in (10.0, 20.0):
        for degree in (4, 5):
            print(
                "d/D = {:g}, order {}: {:.3f} in the hole, {:.3f} on its rim".format(
                    diameter / D, degree, *factors(diameter, degree)
                )
            )
