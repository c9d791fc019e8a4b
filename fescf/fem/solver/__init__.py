"""Linear elasticity on curved 10-node tetrahedra: compiled kernels and multigrid-preconditioned CG."""
