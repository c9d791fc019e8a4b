"""From a solid to a graded, layered mesh of curved tetrahedra. It runs in the gmsh child."""
