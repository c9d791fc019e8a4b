"""From a solid to a graded, layered mesh of curved tetrahedra. All but `checks` runs in the gmsh child."""
