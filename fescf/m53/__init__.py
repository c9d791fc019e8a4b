"""IACS UR M53 Rev.6 as pure functions. It knows nothing of FE, files or printing."""
