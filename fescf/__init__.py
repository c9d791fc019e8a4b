"""Crankshaft stress concentration factors by finite elements, and the IACS UR M53 verdict."""

__version__ = "0.1.0"
