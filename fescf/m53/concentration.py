"""The empirical stress concentration factors (M53 3). Every argument is a dimension over D, and so has no unit."""

from fescf.m53.sheet import formula

# M53 3.1. The overlap s has no lower limit, given the provisions that `s_limited` and `f_recess` carry.
RANGES: dict[str, tuple[float | None, float]] = {
    "s": (None, 0.5),
    "w": (0.2, 0.8),
    "b": (1.1, 2.2),
    "r": (0.03, 0.13),
    "d_G": (0.0, 0.8),
    "d_H": (0.0, 0.8),
    "d_o": (0.0, 0.2),
}


@formula("S", "3.1", "(D + D_G)/2 − E", "mm")
def S(D: float, D_G: float, E: float) -> float:
    """Pin overlap (M53 3.1), from lengths in mm."""
    return (D + D_G) / 2 - E


@formula("W_red", "3.1", "W − (T_H − R_H)", "mm")
def W_red(W: float, T_H: float, R_H: float) -> float:
    """Web thickness of a semi-built shaft with T_H > R_H (M53 3.1), from lengths in mm."""
    return W - (T_H - R_H)


@formula("x", "3.1", "X/D")
def related(X: float, D: float) -> float:
    """A related dimension (M53 3.1), from lengths in mm."""
    return X / D


@formula("s_f", "3.1", "max(s, −0.5)")
def s_limited(s: float) -> float:
    """The overlap that enters f(s,w) and f(r,s) (M53 3.1)."""
    return max(s, -0.5)


@formula("f(recess)", "3.2", "max(1 + (t_H + t_G)·(1.8 + 3.2·s), 1)")
def f_recess(t_H: float, t_G: float, s: float) -> float:
    """Effect of the recesses on α_B, β_B and β_Q (M53 3.2 and 3.3); never below 1 (3.1)."""
    return max(1 + (t_H + t_G) * (1.8 + 3.2 * s), 1.0)


@formula(
    "f(s,w)",
    "3.2",
    "−4.1883 + 29.2004·w − 77.5925·w^2 + 91.9454·w^3 − 40.0416·w^4"
    " + (1 − s)·(9.5440 − 58.3480·w + 159.3415·w^2 − 192.5846·w^3 + 85.2916·w^4)"
    " + (1 − s)^2·(−3.8399 + 25.0444·w − 70.5571·w^2 + 87.0328·w^3 − 39.1832·w^4)",
)
def f_sw(s: float, w: float) -> float:
    """Overlap and web thickness in α_B (M53 3.2)."""
    return (
        (-4.1883 + 29.2004 * w - 77.5925 * w**2 + 91.9454 * w**3 - 40.0416 * w**4)
        + (1 - s) * (9.5440 - 58.3480 * w + 159.3415 * w**2 - 192.5846 * w**3 + 85.2916 * w**4)
        + (1 - s) ** 2 * (-3.8399 + 25.0444 * w - 70.5571 * w**2 + 87.0328 * w**3 - 39.1832 * w**4)
    )


@formula("f(w)", "3.2", "2.1790·w^0.7171")
def f_w(w: float) -> float:
    """Web thickness in α_B (M53 3.2)."""
    return 2.1790 * w**0.7171


@formula("f(b)", "3.2", "0.6840 − 0.0077·b + 0.1473·b^2")
def f_b(b: float) -> float:
    """Web width in α_B (M53 3.2)."""
    return 0.6840 - 0.0077 * b + 0.1473 * b**2


@formula("f(r)", "3.2", "0.2081·r^(−0.5231)")
def f_r(r: float) -> float:
    """Fillet radius R_H / D in α_B (M53 3.2)."""
    return 0.2081 * r**-0.5231


@formula("f(d_G)", "3.2", "0.9993 + 0.27·d_G − 1.0211·d_G^2 + 0.5306·d_G^3")
def f_dG(d_G: float) -> float:
    """Journal bore in α_B (M53 3.2)."""
    return 0.9993 + 0.27 * d_G - 1.0211 * d_G**2 + 0.5306 * d_G**3


@formula("f(d_H)", "3.2", "0.9978 + 0.3145·d_H − 1.5241·d_H^2 + 2.4147·d_H^3")
def f_dH(d_H: float) -> float:
    """Crankpin bore in α_B (M53 3.2)."""
    return 0.9978 + 0.3145 * d_H - 1.5241 * d_H**2 + 2.4147 * d_H**3


@formula("alpha_B", "3.2", "2.6914·f_sw·f_w·f_b·f_r·f_dG·f_dH·f_recess")
def alpha_B(f_sw: float, f_w: float, f_b: float, f_r: float, f_dG: float, f_dH: float, f_recess: float) -> float:
    """Bending factor of the crankpin fillet (M53 3.2)."""
    return 2.6914 * f_sw * f_w * f_b * f_r * f_dG * f_dH * f_recess


@formula("f_T(r,s)", "3.2", "r^(−0.322 + 0.1015·(1 − s))")
def f_T_rs(r: float, s: float) -> float:
    """Fillet radius and overlap in α_T (r = R_H / D) and β_T (r = R_G / D_G) (M53 3.2)."""
    return r ** (-0.322 + 0.1015 * (1 - s))


@formula("f_T(b)", "3.2", "7.8955 − 10.654·b + 5.3482·b^2 − 0.857·b^3")
def f_T_b(b: float) -> float:
    """Web width in α_T and β_T (M53 3.2)."""
    return 7.8955 - 10.654 * b + 5.3482 * b**2 - 0.857 * b**3


@formula("f_T(w)", "3.2", "w^(−0.145)")
def f_T_w(w: float) -> float:
    """Web thickness in α_T and β_T (M53 3.2)."""
    return w ** (-0.145)


@formula("alpha_T", "3.2", "0.8·f_rs·f_b·f_w")
def alpha_T(f_rs: float, f_b: float, f_w: float) -> float:
    """Torsion factor of the crankpin fillet (M53 3.2)."""
    return 0.8 * f_rs * f_b * f_w


@formula(
    "f_B(s,w)",
    "3.3",
    "−1.7625 + 2.9821·w − 1.5276·w^2 + (1 − s)·(5.1169 − 5.8089·w + 3.1391·w^2)"
    " + (1 − s)^2·(−2.1567 + 2.3297·w − 1.2952·w^2)",
)
def f_B_sw(s: float, w: float) -> float:
    """Overlap and web thickness in β_B (M53 3.3)."""
    return (
        -1.7625
        + 2.9821 * w
        - 1.5276 * w**2
        + (1 - s) * (5.1169 - 5.8089 * w + 3.1391 * w**2)
        + (1 - s) ** 2 * (-2.1567 + 2.3297 * w - 1.2952 * w**2)
    )


@formula("f_B(w)", "3.3", "2.2422·w^0.7548")
def f_B_w(w: float) -> float:
    """Web thickness in β_B (M53 3.3)."""
    return 2.2422 * w**0.7548


@formula("f_B(b)", "3.3", "0.5616 + 0.1197·b + 0.1176·b^2")
def f_B_b(b: float) -> float:
    """Web width in β_B (M53 3.3)."""
    return 0.5616 + 0.1197 * b + 0.1176 * b**2


@formula("f_B(r)", "3.3", "0.1908·r^(−0.5568)")
def f_B_r(r: float) -> float:
    """Fillet radius R_G / D in β_B (M53 3.3)."""
    return 0.1908 * r ** (-0.5568)


@formula("f_B(d_G)", "3.3", "1.0012 − 0.6441·d_G + 1.2265·d_G^2")
def f_B_dG(d_G: float) -> float:
    """Journal bore in β_B (M53 3.3)."""
    return 1.0012 - 0.6441 * d_G + 1.2265 * d_G**2


@formula("f_B(d_H)", "3.3", "1.0022 − 0.1903·d_H + 0.0073·d_H^2")
def f_B_dH(d_H: float) -> float:
    """Crankpin bore in β_B (M53 3.3)."""
    return 1.0022 - 0.1903 * d_H + 0.0073 * d_H**2


@formula("beta_B", "3.3", "2.7146·f_sw·f_w·f_b·f_r·f_dG·f_dH·f_recess")
def beta_B(f_sw: float, f_w: float, f_b: float, f_r: float, f_dG: float, f_dH: float, f_recess: float) -> float:
    """Bending factor of the journal fillet (M53 3.3)."""
    return 2.7146 * f_sw * f_w * f_b * f_r * f_dG * f_dH * f_recess


@formula("f_Q(s)", "3.3", "0.4368 + 2.1630·(1 − s) − 1.5212·(1 − s)^2")
def f_Q_s(s: float) -> float:
    """Overlap in β_Q (M53 3.3)."""
    return 0.4368 + 2.1630 * (1 - s) - 1.5212 * (1 - s) ** 2


@formula("f_Q(w)", "3.3", "w/(0.0637 + 0.9369·w)")
def f_Q_w(w: float) -> float:
    """Web thickness in β_Q (M53 3.3)."""
    return w / (0.0637 + 0.9369 * w)


@formula("f_Q(b)", "3.3", "−0.5 + b")
def f_Q_b(b: float) -> float:
    """Web width in β_Q (M53 3.3)."""
    return -0.5 + b


@formula("f_Q(r)", "3.3", "0.5331·r^(−0.2038)")
def f_Q_r(r: float) -> float:
    """Fillet radius R_G / D in β_Q (M53 3.3)."""
    return 0.5331 * r ** (-0.2038)


@formula("f_Q(d_H)", "3.3", "0.9937 − 1.1949·d_H + 1.7373·d_H^2")
def f_Q_dH(d_H: float) -> float:
    """Crankpin bore in β_Q (M53 3.3)."""
    return 0.9937 - 1.1949 * d_H + 1.7373 * d_H**2


@formula("beta_Q", "3.3", "3.0128·f_s·f_w·f_b·f_r·f_dH·f_recess")
def beta_Q(f_s: float, f_w: float, f_b: float, f_r: float, f_dH: float, f_recess: float) -> float:
    """Factor of the journal fillet for the radial force (M53 3.3)."""
    return 3.0128 * f_s * f_w * f_b * f_r * f_dH * f_recess


@formula("beta_T", "3.3", "0.8·f_rs·f_b·f_w")
def beta_T(f_rs: float, f_b: float, f_w: float) -> float:
    """Torsion factor of the journal fillet (M53 3.3)."""
    return 0.8 * f_rs * f_b * f_w


@formula("gamma_B", "3.4", "3 − 5.88·d_o + 34.6·d_o^2")
def gamma_B(d_o: float) -> float:
    """Bending factor at the outlet of a radial oil bore (M53 3.4)."""
    return 3 - 5.88 * d_o + 34.6 * d_o**2


@formula("gamma_T", "3.4", "4 − 6·d_o + 30·d_o^2")
def gamma_T(d_o: float) -> float:
    """Torsion factor at the outlet of a radial oil bore (M53 3.4)."""
    return 4 - 6 * d_o + 30 * d_o**2
