"""The chapters of a report in their order, with the figures drawn."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from fescf import __version__
from fescf.assessment.results import Assessment, ScfResult
from fescf.errors import FescfError
from fescf.progress import Progress
from fescf.solid.surface import Surface
from fescf.store.json_text import json_text
from fescf.views.charts.catalogue import available_charts
from fescf.views.charts.fonts import Fallback, fallback_for
from fescf.views.report import cover, factors, information, loads, particulars, record, verdict
from fescf.views.report.document import Block, Document, Figure, Marker, Plot, all_text, numbered, rich
from fescf.views.report.further import other_places
from fescf.views.report.illustrator import Illustrator
from fescf.views.report.options import ReportOptions
from fescf.views.report.throws import all_throws
from fescf.views.report.verification import verification
from fescf.views.report.viewer import viewer_data
from fescf.views.scene.hot_spots import HotSpot, hot_spots


@dataclass(frozen=True)
class Content:
    """All that HTML and PDF are made from."""

    document: Document
    viewer: Callable[[], dict[str, Any] | None]
    fonts: Fallback
    notes: tuple[str, ...]  # on what had to be left out


def compose(
    result: ScfResult | Assessment,
    options: ReportOptions,
    illustrator: Illustrator,
    ordered_surface: Callable[[], Surface],
    ordered_pictures: Callable[[], dict[str, bytes]] | None,
    progress: Progress,
) -> Content:
    """The 3D pictures take the longest, so they are waited for last."""
    case, notes = result.case, []
    spots = hot_spots(result.fe) if result.fe else []
    further = list(_further_chapters(result, options, progress))
    surface = _or_reason(ordered_surface)
    if isinstance(surface, str):
        notes.append(f"The report has no drawing. {surface}")
    throws: list[Block] = []
    if result.throws:
        shaft = _or_reason(partial(illustrator.whole_shaft, result.throws[0].result.case.throw))
        throws = list(all_throws(result, shaft))
    drafts = [*_chapters(result, surface, throws, spots), *further, *record.caveats(result), *record.record(result)]
    name = case.project.name.strip() or f"Crankshaft {case.engine.designation if case.engine else ''}"
    fonts = fallback_for(name + all_text(drafts))
    if fonts.missing:
        notes.append(fonts.warning)
    with _collector_paused():
        blocks: list[Block] = [
            Figure(illustrator.plot(block.draw, fonts), "svg", block.caption) if isinstance(block, Plot) else block
            for block in drafts
        ]
    viewer = partial(viewer_data, spots, None if isinstance(surface, str) else surface)
    if ordered_pictures:
        pictures = _or_reason(ordered_pictures)
        if isinstance(pictures, str):
            notes.append(f"The report has no 3D pictures. {pictures}")
        place = blocks.index(Marker("pictures"))
        blocks[place : place + 1] = factors.pictures(spots, pictures)
    revision = f" · revision {rich(case.project.revision)[0].text[:20]}" if case.project.revision else ""
    document = Document(
        title=" ".join(rich(name)[0].text.split()),
        subtitle=f"Crankshaft calculation by {record.RULE}",
        footer=" ".join(f"fescf {__version__} · input {record.input_hash(case)[:12]}{revision}".split()),
        blocks=numbered(blocks),
        json=json_text(result.to_json()),
    )
    return Content(document, viewer, fonts, tuple(notes))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Plots are made of so many small objects that the search for garbage takes a sixth of their time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _or_reason(wait: Callable[[], Any]) -> Any:
    """The value, or as a `str` the reason why there is none."""
    try:
        return wait()
    except FescfError as error:
        return str(error)


def _chapters(
    result: ScfResult | Assessment, surface: Surface | str, throws: list[Block], spots: list[HotSpot]
) -> Iterator[Block]:
    assessment = result if isinstance(result, Assessment) else None
    scf = result.scf if isinstance(result, Assessment) else result
    charts = available_charts(result)
    yield from cover.cover(result)
    yield Marker("viewer")
    yield Marker("contents")
    yield from particulars.drawing(result, surface)  # the tallest figure, where a page begins anyway
    yield from throws
    yield from particulars.particulars(result)
    if assessment:
        yield from loads.loads(assessment)
        yield from loads.vibration(assessment, charts)
    yield from factors.factors(scf, charts)
    if assessment:
        yield from verdict.stresses(assessment)
        yield from verdict.shrink_fit(assessment)
        yield from verdict.fatigue_tests(assessment)
        yield from verdict.treatment(assessment)
    if result.fe and result.fe.models:
        yield from factors.models(result.fe, spots, charts)
    yield from other_places(result)


def _further_chapters(result: ScfResult | Assessment, options: ReportOptions, progress: Progress) -> Iterator[Block]:
    if options.verification:
        yield from verification(options.verification)
    if options.true_cycle and isinstance(result, Assessment):
        yield from information.true_cycle(result, progress)
    if options.shaft:
        from fescf.views.report.shaft import chapters

        yield from chapters(result, options.cache, progress)
    if isinstance(result, Assessment):
        yield from information.cranktrain(result)
