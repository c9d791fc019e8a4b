"""Plots of a sweep, and of FE against the formulae around a throw."""

import math
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from fescf.design.compare import Comparison
from fescf.design.sweep import Sweep
from fescf.design.sweep.tables import heading
from fescf.files import atomic
from fescf.m53.strength import Q_REQUIRED
from fescf.views.symbols import figures, literal, mathtext, place

_MOST_KEYS, _MOST_LINES = 12, 60
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
_LIMIT = {"color": "#c2361f", "linestyle": "--", "linewidth": 1}


def save_sweep_plots(result: Sweep, folder: Path) -> list[Path]:
    """Q and the factors against each key, and Q against mass."""
    keys = [key for key in result.keys if len({str(each.get(key)) for each in result.variants}) > 1][:_MOST_KEYS]
    Qs = {name: place(name[2:]) for name in result.columns if name.endswith(("_fillet", "_bore"))}
    factors = {name: mathtext(name) for name in result.columns if name.count("_") == 1 and name[0] in "abg"}
    plots = {}
    if keys and Qs:
        plots["Q"] = _against_keys(result, keys, Qs, "Q")
    if keys and factors:
        plots["factors"] = _against_keys(result, keys, factors, "Factor")
    if Qs and len({each.numbers["mass"] for each in result.outcomes if "mass" in each.numbers}) > 1:
        plots["mass"] = _against_mass(result)
    return [_save(figure, folder / f"sweep-{name}.png") for name, figure in plots.items()]


def save_comparison_plot(result: Comparison, folder: Path) -> list[Path]:
    """A pane for each dimension: FE in full lines, the formulae dashed, and hollow where out of range."""
    if not result.centre:
        return []
    figure, panes = _panes(len(result.centre), "Factor")
    pairs = list(zip(result.sweep.variants, result.sweep.outcomes, strict=True))
    for axes, (key, centre) in zip(panes, result.centre.items(), strict=True):
        along = [(v.get(key, centre), outcome) for v, outcome in pairs if outcome.criteria_met and set(v) <= {key}]
        along.sort(key=lambda pair: pair[0])
        for colour, name in zip(_COLOURS, (gap.factor for gap in result.gaps), strict=False):
            x = [value for value, _ in along]
            fem, formula = ([o.numbers.get(name + end, math.nan) for _, o in along] for end in ("", "_formula"))
            axes.plot(x, fem, "o-", color=colour, markersize=4, label=mathtext(name))
            axes.plot(x, formula, "--", color=colour, linewidth=1)
            fills = ["white" if name in outcome.out_of_range else colour for _, outcome in along]
            axes.scatter(x, formula, 16, marker="s", facecolors=fills, edgecolors=colour, zorder=3)
        axes.axvline(centre, color="0.6", linewidth=0.8)
        axes.set_xlabel(literal(heading(key)))
    figure.suptitle("FE (full lines) and the formulae (dashed; hollow where out of range)")
    _legend(figure, panes[0])
    return [_save(figure, folder / "compare.png")]


def _against_keys(result: Sweep, keys: list[str], series: dict[str, str], label: str) -> Figure:
    """Points that differ in the pane's key alone are joined."""
    figure, panes = _panes(len(keys), label)
    for axes, key in zip(panes, keys, strict=True):
        points = [(v, each) for v, each in zip(result.variants, result.outcomes, strict=True) if each.numbers]
        points = [(variant, outcome) for variant, outcome in points if key in variant]
        numeric = all(isinstance(variant[key], int | float) for variant, _ in points)
        lines: dict[str, list[tuple[Any, dict[str, float]]]] = {}
        for variant, outcome in sorted(points, key=lambda point: point[0][key]) if numeric else points:
            x = variant[key] if numeric else literal(_short(variant[key]), 24)
            lines.setdefault(str(variant | {key: None}), []).append((x, outcome.numbers))
        joined = numeric and len(lines) <= _MOST_LINES
        for colour, (name, text) in zip(_COLOURS, series.items(), strict=False):
            for line in lines.values() if joined else [[point for line in lines.values() for point in line]]:
                y = [numbers.get(name, math.nan) for _, numbers in line]
                axes.plot([x for x, _ in line], y, "o-" if joined else "o", color=colour, ms=3.5, lw=0.9, label=text)
        if label == "Q":
            axes.axhline(Q_REQUIRED, **_LIMIT, label=f"Q = {Q_REQUIRED}")
        if not numeric:
            axes.tick_params("x", labelrotation=30, labelrotation_mode="xtick")
        axes.set_xlabel(literal(heading(key)))
    _legend(figure, panes[0])
    return figure


def _against_mass(result: Sweep) -> Figure:
    figure, (axes,) = _panes(1, mathtext("Q_min"))
    judged = [(number, each) for number, each in enumerate(result.outcomes, 1) if each.acceptable is not None]
    for acceptable, marker, colour in ((True, "o", _COLOURS[0]), (False, "x", _COLOURS[1])):
        own = [each.numbers for _, each in judged if each.acceptable == acceptable]
        label = "acceptable" if acceptable else "not acceptable"
        axes.plot([n["mass"] for n in own], [n["Q_min"] for n in own], marker, color=colour, ms=5, label=label)
    if passing := [(each.numbers["mass"], each.numbers["Q_min"], number) for number, each in judged if each.acceptable]:
        mass, Q, number = min(passing)
        axes.plot(mass, Q, "o", ms=12, mfc="none", color="black", label=f"lightest: point {number}")
    axes.axhline(Q_REQUIRED, **_LIMIT)
    axes.set_xlabel("Mass of the throw [kg]")
    _legend(figure, axes)
    return figure


def _short(value: Any) -> str:
    return figures(value) if isinstance(value, float) else str(value).replace("\\", "/").rpartition("/")[2]


def _panes(count: int, label: str) -> tuple[Figure, list[Any]]:
    columns = min(count, 3)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(2.4 + 3.6 * columns, 0.6 + 3.2 * rows), layout="constrained")
    panes: list[Any] = []
    for index in range(count):
        axes = figure.add_subplot(rows, columns, index + 1, sharey=panes[0] if panes else None)
        axes.grid(color="0.92")
        axes.spines[["top", "right"]].set_visible(False)
        axes.set_ylabel("" if index % columns else label)
        panes.append(axes)
    return figure, panes


def _legend(figure: Figure, axes: Any) -> None:
    handles, labels = axes.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    figure.legend(unique.values(), unique, loc="outside right center", frameon=False)


def _save(figure: Figure, path: Path) -> Path:
    with atomic(path) as scratch:
        figure.savefig(scratch, dpi=130)
    return path
