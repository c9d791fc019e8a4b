"""Values on disk: the archive format, strict JSON, and the cache of FE results."""
