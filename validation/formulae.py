"""FE against the formulae of section 3: 150 throws over the validity ranges, and sweeps past each limit."""

from typing import Any

import numpy as np

from fescf.case.throw import Throw
from fescf.m53.concentration import RANGES
from fescf.providers.formula import formulae
from fescf.views.charts.style import Chart, panels, styled
from validation.formula_throws import SWEEPS, spread, sweeps
from validation.study import IMAGES, Row, run

NAMES = {
    "alpha_B": "α_B",
    "beta_B": "β_B",
    "beta_BQ": "β_B + β_Q",
    "beta_Q": "β_Q",
    "alpha_T": "α_T",
    "beta_T": "β_T",
    "gamma_B": "γ_B",
    "gamma_T": "γ_T",
}


def pairs(row: Row) -> dict[str, tuple[float, float]]:
    """(formula, FE) by factor. `beta_BQ` is what β_B and β_Q together give the journal fillet under the rod's force."""
    throw = Throw.model_validate({key: table for key, table in row["tables"].items() if key in Throw.model_fields})
    rule = {name: factor.value for name, factor in formulae(throw).factors.items()}
    rule["beta_BQ"] = rule["beta_B"] + rule["beta_Q"] * throw.crank.W / (6 * throw.crank.L1)
    return {name: (rule[name], value) for name, (value, _) in row["factors"].items()}


def related(row: Row) -> dict[str, float]:
    """The throw's related dimensions."""
    c = row["tables"]["crank"]
    lengths = {"s": (c["D"] + c["D_G"]) / 2 - c["E"], "w": c["W"], "b": c["B"], "d_H": c["D_BH"], "d_G": c["D_BG"]}
    return {name: length / c["D"] for name, length in (lengths | {"t": c["T_H"]}).items()}


def print_table(title: str, rows: list[Row]) -> None:
    """Bias and scatter of formula / FE − 1; for β_Q, which passes through zero, of formula − FE."""
    print(f"\n{title}\n\n| Factor | Throws | Bias | Scatter | Lowest | Highest | Over 10 % too low |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    every = [pairs(row) for row in rows]
    for name, label in NAMES.items():
        rule, fe = np.transpose([each[name] for each in every if name in each])
        gap, form = (rule - fe, "{:+.1f}") if name == "beta_Q" else (rule / fe - 1, "{:+.0%}")
        figures = [form.format(x) for x in (gap.mean(), gap.std(ddof=1), gap.min(), gap.max())]
        low = "–" if name == "beta_Q" else f"{(gap < -0.1).mean():.0%}"
        print(f"| {label} | {len(gap)} | {figures[0]} | {figures[1][1:]} | {figures[2]} | {figures[3]} | {low} |")


@styled
def scatter(rows: list[Row]) -> Chart:
    """Formula against FE. Below the line the formula is unsafe."""
    chart, axes = panels(2, 4, height=4.2)
    every = [(pairs(row), related(row)["s"] >= 0) for row in rows]
    for panel, (name, label) in zip(axes, NAMES.items(), strict=True):
        for overlap, legend in ((True, "with overlap"), (False, "without overlap")):
            rule, fe = np.transpose([each[name] for each, has in every if name in each and has == overlap])
            panel.plot(fe, rule, "o", markersize=1.8, label=legend)
        low, high = min(*panel.get_xlim(), *panel.get_ylim()), max(*panel.get_xlim(), *panel.get_ylim())
        limits = low - 0.03 * (high - low), high
        panel.plot(limits, limits, color="0.3", linewidth=0.6)
        panel.set(xlim=limits, ylim=limits, xlabel="FE")
        panel.set_title(label)
    for panel in axes[::4]:
        panel.set_ylabel("formula")
    chart.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return chart


@styled
def trends(rows: dict[str, Row]) -> Chart:
    """Formula / FE − 1 along each sweep. Grey is outside the validity range."""
    chart, axes = panels(2, 4, height=4.6)
    lines: dict[str, Any] = {}
    curves = [(name, "") for name in NAMES if name not in ("beta_Q", "gamma_B", "gamma_T")]
    curves += [(name, f" {psi}") for name in ("gamma_B", "gamma_T") for psi in (0, 90)]
    for panel, (swept, values) in zip(axes, SWEEPS.items(), strict=True):
        for number, (name, psi) in enumerate(curves):
            found = [(x, pairs(row)[name]) for x in values if (row := rows.get(f"{swept} {x}{psi}"))]
            if found:
                gaps = [100 * (rule / fe - 1) for _, (rule, fe) in found]
                look = {"color": f"C{number % 5}", "linestyle": "--" if psi else "-"}
                [lines[NAMES[name] + (f", ψ ={psi}°" if psi else "")]] = panel.plot([x for x, _ in found], gaps, **look)
        panel.set_xlim(left := values[0], right := values[-1])
        low, high = RANGES.get(swept, (None, right))
        for start, end in ((left, left if low is None else max(low, left)), (high, right)):
            panel.axvspan(start, end, color="0.9", linewidth=0)
        panel.axhline(0, color="0.3", linewidth=0.6)
        panel.set_xlabel("t_H = t_G" if swept == "t" else swept)
    for panel in axes[::4]:
        panel.set_ylabel("formula over FE, %")
    chart.legend(lines.values(), lines, loc="outside lower center", ncols=5)
    return chart


if __name__ == "__main__":
    results = run("formulae", sweeps() | spread(150, seed=1))
    solved = {label: row for label, row in results.items() if row["converged"]}
    print(f"{len(solved)} of {len(results)} throws met the mesh criteria; the others are left out.")
    inside = [row for label, row in solved.items() if label.startswith("spread")]
    print_table("All throws within the validity ranges", inside)
    usual = [row for row in inside if related(row)["s"] >= 0 and not related(row)["t"]]
    print_table("With overlap, and without recesses", usual)
    (IMAGES / "formulae-scatter.png").write_bytes(scatter(inside).image("png"))
    (IMAGES / "formulae-sweeps.png").write_bytes(trends(solved).image("png"))
