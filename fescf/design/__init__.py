"""Sweeps, optimisation, the true stress cycle and cranktrain sizing."""
