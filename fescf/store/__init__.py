"""Results on disk: the stored result and the FE cache."""
