"""Thick rings under pressure and in rotation (plane stress). Diameters in mm, stresses in N/mm²."""

import math


def hub_compliance(d: float, d_outer: float, E: float, nu: float) -> float:
    """Growth of a ring's bore under unit pressure inside it (16.9, 16.48 to 16.51), mm per N/mm²."""
    return d / E * ((d_outer**2 + d**2) / (d_outer**2 - d**2) + nu)


def core_compliance(d_inner: float, d: float, E: float, nu: float) -> float:
    """Shrinkage of a ring's or shaft's outer diameter under unit pressure on it (16.9, 16.52 to 16.55)."""
    return d / E * ((d**2 + d_inner**2) / (d**2 - d_inner**2) - nu)


def hub_stress(pressure: float, d: float, d_outer: float) -> float:
    """Von Mises stress at the bore of the outer member."""
    return pressure * math.sqrt(3 * d_outer**4 + d**4) / (d_outer**2 - d**2)


def core_stress(pressure: float, d_inner: float, d: float) -> float:
    """Von Mises stress at the bore of the inner member (16.53); a solid one is compressed evenly."""
    return 2 * pressure * d**2 / (d**2 - d_inner**2) if d_inner else pressure


def angular_speed(speed: float) -> float:
    """rad/s from r/min."""
    return speed * math.pi / 30


def spin_stresses(d_inner: float, d_outer: float, speed: float, density: float, nu: float) -> tuple[float, float]:
    """Largest hoop and radial stress of a spinning disc (16.81, 16.82); r/min and kg/m³.

    16.81 needs a hole, however small: at the centre of a solid disc the stress is half of its limit.
    """
    r_i, r_o = d_inner / 2000, d_outer / 2000
    load = density * angular_speed(speed) ** 2 / 1e6
    radial = (3 + nu) / 8 * load * (r_o - r_i) ** 2
    return load / 4 * ((3 + nu) * r_o**2 + (1 - nu) * r_i**2) if d_inner else radial, radial
