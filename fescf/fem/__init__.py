"""Solid → mesh → load cases → solver → stresses → criteria → factors."""
