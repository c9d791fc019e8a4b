"""Solving one mesh, judging it, and choosing the next."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fescf.arrays import Floats
from fescf.case.fem import FemSettings
from fescf.case.shape.vectors import point_text
from fescf.factors import HOT, JUMP_LIMIT, PRINCIPAL_LIMIT
from fescf.fem.factor_definitions import FactorDefinition, load_cases
from fescf.fem.mesh.checks import SIZE_LIMIT, MeshFinding, check_layers, check_size, check_web, ruled_triangles
from fescf.fem.mesh.part import GROWTH, RULE_SIZE, Part, Seeds, Sizing
from fescf.fem.mesh.topology import edge_lengths, sum_at
from fescf.fem.post.error_estimate import FINER, WIDE_BAR, Evidence
from fescf.fem.post.peaks import Peak, read_peak
from fescf.fem.post.skin import find_creases
from fescf.fem.results import Mesh, MeshCheck, Pass, Solution
from fescf.fem.solver.statics import solve_load_cases
from fescf.fem.solver.threads import Team

_AIM = 0.7  # refine to this share of a limit, so that the next mesh's scatter does not cross it
_WARM = 0.9  # of the peak: the hot zone moves a little from mesh to mesh, so its surroundings are refined with it
_AT_CORNER = 0.1  # of the notch's radius


@dataclass(frozen=True)
class SolvedMesh:
    """One mesh, solved and read."""

    sizing: Sizing
    mesh: Mesh
    solutions: dict[str, Solution]
    peaks: list[Peak]

    @property
    def summary(self) -> Pass:
        """What is kept of it when a finer one follows."""
        values: dict[str, float] = {}
        for peak in self.peaks:
            values[peak.definition.factor] = max(peak.value, values.get(peak.definition.factor, 0.0))
        principal, jump = np.max([peak.criteria for peak in self.peaks], axis=0).tolist()
        return Pass(self.mesh.points.size, values, principal, jump)


def solve_mesh(
    sizing: Sizing, mesh: Mesh, ask: Callable[[Mesh], list[FactorDefinition]], settings: FemSettings
) -> SolvedMesh:
    """Solve the load cases that the factors need, and read the factors."""
    definitions = ask(mesh)
    solutions = solve_load_cases(mesh, load_cases(definitions), settings.E, settings.nu, settings.solver)
    with Team() as team:
        peaks = team.each(lambda each: read_peak(each, mesh, solutions, settings.E, settings.nu), definitions)
    return SolvedMesh(sizing, mesh, solutions, peaks)


@dataclass(frozen=True)
class MeshReview:
    """How a solved mesh stands against the rule and the asked tolerance."""

    findings: list[MeshFinding]
    webs: list[MeshCheck]
    evidence: list[Evidence]  # one a peak
    faults: list[str]  # empty when the mesh is good enough

    @property
    def wide_bars(self) -> list[Evidence]:
        """Those that are worth another mesh, though no tolerance asks for it."""
        return [each for each in self.evidence if each.error > WIDE_BAR * each.value]


def review(
    solved: SolvedMesh, coarser: SolvedMesh, part: Part, tolerance: float | None, earlier: MeshReview | None = None
) -> MeshReview:
    """Measure the mesh, and list what it misses. `earlier` is a review of the same mesh beside a still coarser one."""
    findings, points = [], solved.mesh.points
    for notch in solved.mesh.notches:
        hot = np.concatenate([peak.nodes[peak.hot] for peak in solved.peaks if peak.definition.notch is notch])
        # A peak outside the part that the rule sizes deserves the same mesh.
        chosen = ruled_triangles(points, notch) | np.isin(notch.triangles, hot).any(axis=1)
        findings += [check_size(points, notch, chosen), *check_layers(points, solved.mesh.tets, notch, chosen)]
    webs = [check_web(solved.mesh, zone, f"web_{number}") for number, zone in enumerate(part.webs, 1)]
    ratio = coarser.sizing.scale / solved.sizing.scale
    evidence = [
        Evidence(peak.value, peak.fitted, coarse.fitted, ratio, peak.criteria[1] * peak.value)
        for peak, coarse in zip(solved.peaks, coarser.peaks, strict=True)
    ]
    if earlier:
        pairs = zip(evidence, earlier.evidence, strict=True)
        evidence = [replace(each, second_estimate=before.extrapolation) for each, before in pairs]

    faults = []
    for peak, each in zip(solved.peaks, evidence, strict=True):
        where, (principal, jump) = f"{peak.definition.factor} at {peak.definition.notch.name}", peak.criteria
        if not principal < PRINCIPAL_LIMIT:
            faults.append(f"{where} misses the principal stress criterion: {principal:.1%}, limit 3 %")
        if not jump < JUMP_LIMIT:
            faults.append(f"{where} misses the averaged/unaveraged criterion: {jump:.1%}, limit 5 %")
        if tolerance and each.error > tolerance * each.value:
            faults.append(f"{where} misses the tolerance: its error bar is {each.error / each.value:.2%}")
    for check in [finding.check for finding in findings] + webs:
        if not check.met:
            value, limit = (f"{number:.3g} {check.unit}".strip() for number in (check.value, check.limit))
            faults.append(f"{check.where} misses the recommended {check.what}: {value}, limit {limit}")
    return MeshReview(findings, webs, evidence, faults)


def endless_peak(solved: SolvedMesh) -> str | None:
    """Why no mesh will meet the criteria, if a peak that misses them lies at a sharp inner corner."""
    creases, points = find_creases(solved.mesh), solved.mesh.points
    corners = points[creases.nodes[creases.turn > 0].ravel()]
    for peak in solved.peaks:
        (principal, jump), notch = peak.criteria, peak.definition.notch
        place = points[peak.nodes[peak.local.argmax()]]
        at_corner = (np.linalg.norm(corners - place, axis=1) < _AT_CORNER * notch.radius.min()).any()
        if at_corner and (principal >= PRINCIPAL_LIMIT or jump >= JUMP_LIMIT):
            return (
                f"A sharp inner corner cuts {notch.name.replace('_', ' ')} at {point_text(tuple(place))} mm. "
                "Its stress has no limit, so no finer mesh helps: round that corner, or keep it away from the notch."
            )
    return None


def hot_zone_seeds(solved: SolvedMesh) -> tuple[Seeds, ...]:
    """Seeds that carry the rule's size over hot zones outside the part that it names, as torsion has on thick webs."""
    seeds, points = [], solved.mesh.points
    for peak in solved.peaks:
        notch = peak.definition.notch
        # Each triangle's second highest node: a single one can be a spike, from a distorted element under it.
        local = np.sort(peak.local[np.searchsorted(peak.nodes, notch.triangles)], axis=1)[:, -2]
        local /= local.max()
        longest = edge_lengths(points, notch.triangles).max(axis=1)
        stray = ~ruled_triangles(points, notch) & (longest > SIZE_LIMIT * notch.radius * solved.sizing.scale)
        if (local[stray] > HOT).any():
            warm = stray & (local > _WARM - 0.1)  # the coarse elements there are uncertain by that much
            nodes, first = np.unique(notch.triangles[warm], return_index=True)
            seeds += _grouped(points[nodes], RULE_SIZE * notch.radius[warm][first // 6], reach=2.0)
    return tuple(seeds)


def next_sizing(solved: SolvedMesh, verdict: MeshReview, tolerance: float | None) -> Sizing:
    """Finer where something is missed, and no coarser anywhere."""
    if solved.sizing.scale > 1:
        return Sizing()  # the user's coarser mesh has failed, so the rule's own comes next
    sizing, seeds = solved.sizing, list(hot_zone_seeds(solved))
    for peak, evidence in zip(solved.peaks, verdict.evidence, strict=True):
        excess = np.maximum(peak.principal / PRINCIPAL_LIMIT, peak.jumps / JUMP_LIMIT)
        if excess[peak.hot].max() >= 1:
            chosen = (peak.local > _WARM * peak.value) & (excess > _AIM)
            seeds += _finer_at(solved.mesh, peak, chosen, np.clip(_AIM / excess[chosen], 0.35, 0.8))
        if tolerance and evidence.error > tolerance * evidence.value:
            if evidence.reading_error > 0.5 * tolerance * evidence.value:
                seeds += _finer_at(solved.mesh, peak, peak.local > 0.97 * peak.value, np.array(0.6))
            sizing = replace(sizing, scale=solved.sizing.scale * FINER)
    for finding in verdict.findings:
        # A smaller target than the rule's own, since that was in force here already, or will be.
        share = {"layer 2": 0.3, "layer 3": 0.4}.get(finding.check.what, 0.9 * RULE_SIZE)
        seeds += _grouped(solved.mesh.points[finding.edges].mean(axis=1), share * finding.radii, reach=2.0)
    if worst := [check.value / check.limit for check in verdict.webs if not check.met]:
        sizing = replace(sizing, web_scale=sizing.web_scale * max(0.93 * min(worst), 0.6))
    return replace(sizing, seeds=sizing.seeds + tuple(seeds))


def _finer_at(mesh: Mesh, peak: Peak, chosen: np.ndarray, shares: Floats) -> list[Seeds]:
    triangles = peak.definition.notch.triangles
    sizes = np.column_stack([edge_lengths(mesh.points, triangles).mean(axis=1), np.ones(len(triangles))])
    total, count = sum_at(triangles, sizes, len(mesh.points))[peak.nodes[chosen]].T
    return _grouped(mesh.points[peak.nodes[chosen]], shares * total / count, reach=1.5)


def _grouped(points: Floats, sizes: Floats, reach: float) -> list[Seeds]:
    """Seeds in a few classes of size, since each class costs gmsh one search for every size it asks for."""
    if not len(points):
        return []
    steps = np.floor(np.log(sizes / sizes.min()) / np.log(1.3))
    classes = [(points[steps == step], float(sizes.min() * 1.3**step)) for step in np.unique(steps)]
    return [Seeds(places, size, reach * size, GROWTH, len(places) * size**2 / 2) for places, size in classes]
