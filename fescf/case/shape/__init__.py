"""The geometry of a throw in plain Python: profiles, outlines, bores, and the checks on them."""
