"""Writes each family's folder of results, and the batch's record for the summary."""

import contextlib
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from recsa.core.choices import ALIGNMENT_FORMATS
from recsa.core.errors import OutputError, RecsaError
from recsa.core.messages import noted, quietly, warn
from recsa.core.scoring import is_for_proteins
from recsa.engine.alignment.outcome import Outcome
from recsa.engine.sizes import MOST_ACCURATE_SEQUENCES
from recsa.io.atomic import Content, write_files
from recsa.io.results.alignments import alignment_files, format_alignment, tree_for
from recsa.io.results.names import format_names, names_in
from recsa.pipeline.attempts import Attempt
from recsa.pipeline.folder import (
    ALIGNMENT_FILES,
    ERROR_FILE,
    FAMILY_FILES,
    OTHER_FILES,
    lacking_option,
)
from recsa.pipeline.jobs import Job
from recsa.pipeline.records import FamilyRecord, save_records
from recsa.pipeline.stages.aligning import load_batch
from recsa.prepare.scores import names_scores
from recsa.report.files import Results
from recsa.report.summary import FAILED, Summary, summarize


def run(
    job: Job,
    output: Path | None = None,
    pages: Path | None = None,
    file: Path | None = None,
    **inputs: Any,
) -> None:
    """Without `output`, the job's family was asked for by name, so a failure is an error. With
    `file`, only that one of its files is written.
    """
    attempts, results = load_batch(job, **inputs), Path(job.shared["results"])
    if file:
        write_files({file: _one_file(attempts[0], file)})
        return
    summaries = {}

    def write_folder(attempt: Attempt) -> None:
        made = Results(attempt.name, attempt.outcome, attempt.warnings)
        files = _files(made, results / attempt.name)
        _clear(results / attempt.name)
        write_files(files)
        summaries[attempt.name] = summarize(attempt.name, attempt.outcome, made.warnings)

    for attempt in attempts:
        attempt.do(write_folder)
        if attempt.failure:
            _clear(results / attempt.name)
            write_files({results / attempt.name / ERROR_FILE: attempt.failure + "\n"})
            if not output:
                raise RecsaError(f"{attempt.name}: {attempt.failure}")
    if output and pages:
        _link_pages(list(summaries), results, pages)
        save_records(output, [_record(job, x, summaries.get(x.name)) for x in attempts])


def _files(results: Results, folder: Path) -> dict[Path, Content]:
    """The whole alignment in each format, the trimmed one beside it, the tables and the page."""
    settings, versions = results.outcome.settings, {"alignment": results.whole}
    names = [name for name in OTHER_FILES if _is_wanted(name, results.outcome)]
    if settings.is_trimmed:
        try:
            versions["trimmed"] = results.trimmed
        except RecsaError as error:
            with noted(results.warnings):
                warn(str(error))
            names.remove("trimmed.columns.tsv")
    kinds = dict.fromkeys(["fasta", *settings.formats])
    if settings.has_reference and "a2m" not in kinds:
        kinds["a3m"] = None
    files: dict[Path, Content] = {}
    for kind in kinds:
        results.warn_about_format(kind, results.whole)
        for stem, version in versions.items():
            files |= alignment_files(folder / f"{stem}.{ALIGNMENT_FORMATS[kind]}", kind, version)
    for name in names:
        files[folder / name] = results.content(name.removeprefix("trimmed."))
    return files


def _is_wanted(name: str, outcome: Outcome) -> bool:
    settings = outcome.settings
    if name == "distances.tsv" and settings.distances is None:  # Its size grows with the square.
        return len(outcome.prepared.records) <= MOST_ACCURATE_SEQUENCES
    switches = {"pymol.pml": settings.pymol, "distances.tsv": settings.distances}
    return bool(switches.get(name, True)) and not lacking_option(name, settings)


def _one_file(attempt: Attempt, path: Path) -> Content:
    """Any format, and any table, whether or not the config lists it."""
    if attempt.failure:
        raise RecsaError(f"{attempt.name}: {attempt.failure}")
    if option := lacking_option(path.name, attempt.outcome.settings):
        raise RecsaError(f"{path}: the family has this file only with {option}")
    with quietly():  # The family's own job has given the warnings.
        results = Results(attempt.name, attempt.outcome, attempt.warnings)
        if path.name not in ALIGNMENT_FILES:
            return results.content(path.name.removeprefix("trimmed."))
        stem, kind = ALIGNMENT_FILES[path.name]
        written = results.trimmed if stem == "trimmed" else results.whole
    if path.name.endswith(".names.tsv"):
        return format_names(names_in(kind, written), written.alignment.names)
    if path.name.endswith(".tree.nwk"):
        return tree_for(kind, written)
    results.warn_about_format(kind, written)
    return format_alignment(kind, written)


def _clear(folder: Path) -> None:
    """No file of an earlier run stays beside the new ones."""
    if not folder.is_dir():
        return
    for name in (*FAMILY_FILES, ERROR_FILE):
        with contextlib.suppress(OSError):
            (folder / name).unlink()


def _link_pages(names: Sequence[str], results: Path, pages: Path) -> None:
    """`snakemake --report` takes only declared outputs, which the families' folders are not."""
    try:
        shutil.rmtree(pages, ignore_errors=True)
        pages.mkdir(parents=True)
        for name in names:
            page, link = results / name / "report.html", pages / f"{name}.html"
            try:
                link.hardlink_to(page)
            except OSError:
                shutil.copyfile(page, link)
    except OSError as error:
        raise OutputError(f"{pages}: cannot be written: {error.strerror}") from None


def _record(job: Job, attempt: Attempt, summary: Summary | None) -> FamilyRecord:
    name, values, outcome = attempt.name, dict(attempt.values), getattr(attempt, "outcome", None)
    if summary and outcome:  # The scores that it was aligned with.
        values["learned_scores"] = outcome.options.learned_scores
        if not names_scores(outcome.settings) and not is_for_proteins(outcome.options.scoring):
            values["matrix"] = outcome.options.scoring.name
    found = outcome.hits if outcome else ()
    hits = [(hit.sequence, hit.start, hit.end, hit.entry.accession) for hit in found]
    failed = Summary(name, FAILED, note=attempt.failure or "", warning="; ".join(attempt.warnings))
    source, taken = job.source_of(name), outcome.prepared.taken if outcome else ()
    return FamilyRecord(summary or failed, source, attempt.sha256, hits, values, taken)
