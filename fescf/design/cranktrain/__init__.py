"""Sizing of the parts around the crankshaft. Equation numbers are those of a textbook chapter on cranktrain design."""
