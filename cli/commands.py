"""What each command does."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..gis.compare.compared_plan import written_plans
from ..gis.compare.comparison import Comparison
from ..gis.compare.files import write_comparison
from ..gis.jobs.job import Job, checked_settings, depot_of
from ..gis.jobs.runner import JobRunner
from ..gis.osm.city import CREDIT, import_osm
from ..gis.read.column_words import columns_lines
from ..gis.read.layers.earlier_results import polygons_as_read
from ..gis.read.source import file_source
from ..gis.results.report import regions_line, saving_line, summary_lines, unlike, warning_records
from ..gis.sample.city import sample_city
from ..gis.sample.orders import SETTINGS
from ..gis.write.export import LAYERS, Export
from ..gis.write.formats import DRIVER_FORMATS, LAYER_FORMATS, MAP_FORMATS
from ..gis.write.paperwork import Paperwork
from ..gis.write.week import RETAILER_DAYS
from ..solver.findings import Finding, InputError
from ..solver.language import tr
from ..solver.progress import Progress
from .arguments import parse
from .locate import locate_command
from .terminal import ProgressBar

# A command's summary, its lines for people, and the files that it wrote.
_Outcome = tuple[dict[str, Any], list[str], list[str]]


def execute(arguments: Sequence[str]) -> None:
    given = parse(arguments)
    act = {"osm": _city, "sample": _city, "compare": _compare, "locate": locate_command}.get(given.command, _job)
    with ProgressBar() as bar:
        summary, lines, written = act(given, Progress(bar.show))
    for warning in summary["warnings"]:
        print(tr("Warning: {message}", **warning), file=sys.stderr)
    lines = [json.dumps(summary)] if given.json else [*lines, tr("Written: {files}", files=", ".join(written))]
    # A reader such as `head` may have left. The files are written all the same.
    with suppress(BrokenPipeError):
        print("\n".join(lines), flush=True)


def _city(given: Namespace, progress: Progress) -> _Outcome:
    export = Export([Path(path) for path in given.out], "city", LAYER_FORMATS, given.overwrite)
    export.check(LAYERS["city"][: 5 if given.command == "osm" else None if given.kind else -1])
    if given.command == "osm":
        feature_sets, warnings = import_osm(Path(given.file), given.retailers, progress.part(0, 0.8))
        export.warnings.extend(warnings)
        credit = CREDIT
    else:
        feature_sets, credit = sample_city(given.retailers, given.seed, given.kind), tr("Synthetic data")
    export.write(feature_sets, {"source": credit}, progress.part(0.8, 1))
    counts = {feature_set.name: len(feature_set.rows) for feature_set in feature_sets}
    line = ", ".join(f"{name}: {count:,}" for name, count in counts.items())
    lines = [f"{line}. {credit}."]
    if settings := SETTINGS.get(getattr(given, "kind", "")):
        flags = " ".join(
            f"--{name.replace('_', '-')} {value}".removesuffix(" True") for name, value in settings.items()
        )
        lines.append(tr("Plan it with --vehicles and: {flags}", flags=flags))
    return {**counts, "warnings": warning_records(export.warnings)}, lines, export.written()


def _job(given: Namespace, progress: Progress) -> _Outcome:
    kind, depot = given.command, getattr(given, "depot", None)
    job = Job(
        file_source(given.retailers),
        [file_source(uri) for uri in given.barriers],
        crossings=given.crossings and file_source(given.crossings),
        roads=given.roads and file_source(given.roads),
        area=given.area and file_source(given.area),
        regions=given.regions and file_source(given.regions),
        vehicles=given.vehicles and file_source(given.vehicles),
        customers=given.customers and file_source(given.customers),
        addresses=[file_source(uri) for uri in given.addresses],
        closed=[file_source(uri) for uri in given.closed],
        from_plan=Path(given.from_plan) if getattr(given, "from_plan", None) else None,
        depot=None if depot is None else depot_of(depot, bool(given.addresses)),
        **checked_settings(vars(given)),
    )
    formats = (*LAYER_FORMATS, *(() if kind == "divide" else DRIVER_FORMATS), *MAP_FORMATS)
    maps = [Path(given.map)] if given.map else []
    export = Export(
        [*map(Path, given.out), *maps],
        "plan",
        list(dict.fromkeys(formats)),
        given.overwrite,
        [polygons_as_read(each) if each in (job.regions, job.area) else each for each in job.sources()],
        maps=maps,
        printing=job.printing,
    )
    names = [name for name in LAYERS["plan"] if name != RETAILER_DAYS or (kind != "divide" and job.settings.days)]
    export.check([name for name in names if kind != "divide" or not name.startswith("route")])

    runner, compare = JobRunner(), getattr(given, "compare", False)
    if compare and kind == "plan" and not job.regions:
        raise InputError("no_regions", tr("--compare needs regions to compare with ours. Give --regions."), "regions")
    result = runner.run(kind, job, progress.part(0, 0.3 if compare else 0.93))
    rival = replace(job, regions=None) if kind == "plan" else job
    better = runner.run("plan", rival, progress.part(0.3, 0.93)).summary() if compare else None
    backdrop = result.backdrop() if export.shows_roads else []
    export.write([*result.feature_sets, *backdrop], result.record(), progress.part(0.93, 1))
    summary = result.summary()
    summary["warnings"] += warning_records(export.warnings)
    lines = [*summary_lines(summary), *columns_lines(summary)]
    if better:
        lines.append((regions_line if kind == "plan" else saving_line)(summary, better))
        summary.update(plan=better, saving=summary["total_cost"] - better["total_cost"])
        if kind == "price" and (caveat := unlike(summary, better)):
            summary["warnings"] += warning_records([Finding("not_like_for_like", caveat)])
    return summary, lines, export.written()


def _compare(given: Namespace, progress: Progress) -> _Outcome:
    if len(given.plans) < 2:
        raise InputError("one_plan", tr("Give two plans or more to compare."), "plans")
    comparison = Comparison(written_plans([Path(path) for path in given.plans]))
    work = Paperwork({}, options=checked_settings(vars(given))["printing"], progress=progress)
    write_comparison([Path(path) for path in given.out], comparison, work, given.overwrite)
    summary = {
        "plans": [
            {"name": plan.name, **{each.name: each.values[index] for each in comparison.figures}}
            for index, plan in enumerate(comparison.plans)
        ],
        "differences": {each.label: each.texts for each in comparison.inputs},
        "warnings": warning_records(comparison.gaps()),
    }
    lines = [f"{each.label}: {' | '.join(each.texts)}" for each in comparison.inputs]
    return summary, [*lines, *map(comparison.verdict, range(1, len(given.plans)))], given.out
