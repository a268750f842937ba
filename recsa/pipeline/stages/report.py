"""Writes each family's folder of results, and the batch's record for the summary."""

import contextlib
import logging
import shutil
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from recsa.choices import ALIGNMENT_FORMATS, PRODUCTS
from recsa.errors import OutputError, RecsaError, located
from recsa.family import Outcome
from recsa.formats.atomic import Content, write_files
from recsa.formats.fasta import format_fasta
from recsa.formats.hits import format_hits
from recsa.formats.homologs import format_homologs
from recsa.formats.stored_library import unpack_library
from recsa.formats.trimming import format_kept_columns, sure_columns, trimmed
from recsa.formats.written import Written, as_written
from recsa.pipeline.attempts import Attempt, attempt
from recsa.pipeline.jobs import ERROR_FILE, Job, Values
from recsa.pipeline.notes import noted, tell_scores
from recsa.pipeline.products import alignment_files, product, warn_about_format, warn_about_trimmed
from recsa.pipeline.reading import coding_of
from recsa.pipeline.records import FamilyRecord, save_records
from recsa.pipeline.settings import criteria_of, method_of, trimming_of
from recsa.pipeline.stages.homologs import load_homologs
from recsa.pipeline.stages.merge import load_merged
from recsa.pipeline.stages.pairs import load_paired
from recsa.pipeline.stages.pick import load_picked
from recsa.pipeline.stages.scan import Scanned, load_scanned, source_of
from recsa.report.summary import FAILED, Summary, summarize
from recsa.scoring import is_for_proteins

_PROTEINS, _KEPT_COLUMNS, _HOMOLOGS = "proteins.fasta", "trimmed.columns.tsv", "homologs.tsv"

_log = logging.getLogger("recsa")


def run(
    job: Job,
    library: Path,
    scan: Path,
    pick: Path,
    pairs: Sequence[Path],
    merge: Path,
    output: Path | None = None,
    pages: Path | None = None,
    homologs: Path | None = None,
) -> None:
    """Without `output`, the job's families were asked for by name, so a failure is an error."""
    loaded, results = unpack_library(library), Path(job.shared["results"])
    scans = load_scanned(scan, loaded)
    picks = load_picked(pick, scans)
    paired, merged = load_paired(pairs, picks), load_merged(merge)
    found = load_homologs(homologs)
    scores: dict[str, Values] = {}
    """Those that each family was aligned with."""

    def report_family(name: str) -> Summary:
        (family, selection), (strategy, table) = picks[name].get(), paired[name].get()
        values, scanned = job.families[name], scans[name].get()
        recipe = method_of(values, 1).for_family(scanned.records)
        recipe = replace(recipe, criteria=criteria_of(values), library=loaded)
        scores[name] = {
            "matrix": values["matrix"]
            or ("" if is_for_proteins(recipe.options.scoring) else "NUC.4.4"),
            "learned_scores": recipe.options.learned_scores,
        }
        outcome = Outcome(
            family, recipe, strategy, selection, table, merged[name].get(), scanned.hits
        )
        outcome = replace(outcome, homologs=found[name].get()) if found else outcome
        folder, warnings = results / name, list(merged[name].warnings)
        with noted(warnings), located(scanned.source):
            tell_scores(scanned.records, recipe.named_scoring, scanned.source)
            written = as_written(outcome, coding_of(values))
            files = _alignments(folder, written, values, scanned.source)
        files[folder / "hits.tsv"] = format_hits(scanned.hits)
        if found:
            files[folder / _HOMOLOGS] = format_homologs(outcome.homologs, scanned.records)
        if values["codons"]:
            files[folder / _PROTEINS] = format_fasta(scanned.records, outcome.alignment.rows)
        for kind, file_name in PRODUCTS.items():
            if kind != "distances" and (kind != "pymol" or (recipe.reference and values["pymol"])):
                files[folder / file_name] = product(kind, name, outcome, written, warnings)
        _clear(folder)
        write_files(files)
        return summarize(name, outcome, warnings)

    reports = {x: attempt(x, partial(report_family, x), merged[x]) for x in job.families}
    for name, report in reports.items():
        if report.failure:
            _clear(results / name)
            write_files({results / name / ERROR_FILE: report.failure + "\n"})
            if not output:
                raise RecsaError(f"{name}: {report.failure}")
    if output and pages:
        _link_pages([name for name, x in reports.items() if not x.failure], results, pages)
        save_records(
            output,
            [
                _record(job, name, scans[name], x, scores.get(name, {}))
                for name, x in reports.items()
            ],
        )


def _alignments(folder: Path, written: Written, values: Values, source: str) -> dict[Path, Content]:
    """The whole alignment in each format, and the trimmed one beside it."""
    kinds, versions = dict.fromkeys(["fasta", *values["formats"]]), {"alignment": written}
    if written.query is not None and "a2m" not in kinds:
        kinds["a3m"] = None
    files: dict[Path, Content] = {}
    if trimming := trimming_of(values):
        try:
            columns = sure_columns(written, trimming)
            versions["trimmed"] = trimmed(written, columns)
        except RecsaError as error:
            _log.warning("%s: %s", source, error)
        else:
            files[folder / _KEPT_COLUMNS] = format_kept_columns(written, columns)
            warn_about_trimmed(versions["trimmed"], source)
    for kind in kinds:
        warn_about_format(kind, written, source)
        for stem, version in versions.items():
            files |= alignment_files(folder / f"{stem}.{ALIGNMENT_FORMATS[kind]}", kind, version)
    return files


def _clear(folder: Path) -> None:
    """No file of an earlier run stays beside the new ones."""
    if not folder.is_dir():
        return
    alignments = [
        f"{stem}.{extension}{beside}"
        for stem in ("alignment", "trimmed")
        for extension in ALIGNMENT_FORMATS.values()
        for beside in ("", ".names.tsv", ".tree.nwk")
    ]
    tables = "hits.tsv", _KEPT_COLUMNS, _HOMOLOGS
    for name in (*alignments, *PRODUCTS.values(), *tables, _PROTEINS, ERROR_FILE):
        with contextlib.suppress(OSError):
            (folder / name).unlink()


def _link_pages(names: Sequence[str], results: Path, pages: Path) -> None:
    """`snakemake --report` takes only declared outputs, which the families' folders are not."""
    try:
        shutil.rmtree(pages, ignore_errors=True)
        pages.mkdir(parents=True)
        for name in names:
            page, link = results / name / PRODUCTS["report"], pages / f"{name}.html"
            try:
                link.hardlink_to(page)
            except OSError:
                shutil.copyfile(page, link)
    except OSError as error:
        raise OutputError(f"{pages}: cannot be written: {error.strerror}") from None


def _record(
    job: Job, name: str, scan: Attempt[Scanned], report: Attempt[Summary], scores: Values
) -> FamilyRecord:
    failed = Summary(name, FAILED, note=report.failure or "", warning="; ".join(report.warnings))
    scanned = scan.result or Scanned(source_of(job, name), "", [], [])
    hits = [(x.sequence, x.start, x.end, x.entry.accession) for x in scanned.hits]
    summary = report.result or failed
    return FamilyRecord(
        summary, scanned.source, scanned.sha256, hits, {**job.families[name], **scores}
    )
