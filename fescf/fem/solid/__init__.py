"""The parametric solid in OpenCASCADE. All but `surface` and `export` run only in the gmsh child."""
