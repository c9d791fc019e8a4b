"""Loads from the engine: slider-crank forces and torsional vibration."""
