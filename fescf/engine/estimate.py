"""Pressure curves that no file gives: one from the engine's particulars, and that of a misfiring cylinder."""

import numpy as np

from fescf.engine.pressure import Array, Curve
from fescf.errors import InputError

EXPONENT = 1.35  # polytropic
AMBIENT = 1.0  # bar
_IGNITION = -8.0
_BURN_DURATIONS = (8.0, 160.0)
_BLOWDOWN = {360.0: (110.0, 160.0), 720.0: (130.0, 200.0)}


def _swept_share(angle: Array, rod_ratio: float) -> Array:
    """Piston travel from the top, over the stroke. `rod_ratio` is E over the rod's length."""
    theta = np.radians(angle)
    return (1 - np.cos(theta) + (1 - np.sqrt(1 - (rod_ratio * np.sin(theta)) ** 2)) / rod_ratio) / 2


def estimated_curve(
    P_max: float, charge: float, compression_ratio: float, mean_pressure: float, rod_ratio: float, cycle: float
) -> Curve:
    """Polytropic compression and a Wiebe burn, whose heat gives the mean pressure and whose length gives P_max."""
    angle = np.arange(-180, cycle - 180, 0.5)
    share = _swept_share(angle, rod_ratio)
    squeeze = (1 + (compression_ratio - 1) * share) ** -EXPONENT
    # Where the full ratio would leave no room for combustion, the inlet is taken to close late (Miller timing).
    top = min(charge * compression_ratio**EXPONENT, 0.85 * (P_max + AMBIENT))
    start, end = _BLOWDOWN[cycle]
    closed = (1 + np.cos(np.pi * np.clip((angle - start) / (end - start), 0, 1))) / 2
    unfired = charge + np.maximum(top * squeeze - charge, 0) * closed - AMBIENT
    swept = (np.roll(share, -1) - np.roll(share, 1)) / 2

    def fired(duration: float) -> Array:
        burnt = 1 - np.exp(-6.9 * (np.maximum(angle - _IGNITION, 0) / duration) ** 2.2)
        rise = burnt * squeeze * closed
        return unfired + rise * (mean_pressure - unfired @ swept) / (rise @ swept)

    short, long = _BURN_DURATIONS
    if not fired(long).max() <= P_max <= fired(short).max():
        raise InputError(
            f"engine.P_max = {P_max:g} does not go with an indicated mean pressure of {mean_pressure:.3g} bar, "
            f"a charge pressure of {charge:g} bar and a compression ratio of {compression_ratio:g}, "
            f"which give peaks from {fired(long).max():.0f} to {fired(short).max():.0f} bar; "
            "check them and engine.power, or give [pressure]."
        )
    for _ in range(40):
        middle = (short + long) / 2
        short, long = (middle, long) if fired(middle).max() > P_max else (short, middle)
    order = np.argsort(angle % cycle)
    return Curve((angle % cycle)[order], fired(short)[order], cycle, P_max, estimated=True)


def compression_only(curve: Curve, rod_ratio: float) -> Curve:
    """The same cycle without combustion: the curve's own compression, carried on to the top and mirrored.

    The clearance volume comes from the curve between 60° and 20° before the top, where no fuel burns yet.
    """
    marks = np.array([-60.0, -20.0])
    early, late = np.maximum(curve.at(marks) + AMBIENT, 0.1)
    far, near = _swept_share(marks, rod_ratio)
    ratio = max((late / early) ** (1 / EXPONENT), 1.01)
    clearance = float(np.clip((far - ratio * near) / (ratio - 1), 1 / 40, 1 / 3))
    angle = np.arange(0, curve.cycle, 0.25)
    distance = np.minimum(angle, curve.cycle - angle)
    top = late * ((clearance + near) / (clearance + _swept_share(distance, rod_ratio))) ** EXPONENT - AMBIENT
    bar = np.where(distance < 20, np.minimum(top, curve.peak), curve.at(-distance))
    return Curve(angle, bar, curve.cycle, float(bar.max()), estimated=True)
