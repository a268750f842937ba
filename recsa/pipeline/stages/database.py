"""Checks the database of homologs, once for all families, and unpacks it if it is compressed."""

import shutil
from pathlib import Path

from recsa.core.errors import OutputError
from recsa.core.textfiles import is_packed, open_unpacked
from recsa.engine.homologs.database import check_database, chunks_of
from recsa.io.atomic import write_files
from recsa.io.checksums import sha256_of
from recsa.io.tables import format_json
from recsa.pipeline.jobs import Job


def run(job: Job, output: Path) -> None:
    """Its record is written last."""
    source, copy = Path(job.shared["file"]), output.with_suffix(".fasta")
    check_database(source)
    facts = {"sequences": sum(map(len, chunks_of(source))), "sha256": sha256_of(source)}
    with source.open("rb") as stream:
        is_copied = is_packed(stream.read(8))
    try:
        copy.unlink(missing_ok=True)
        if is_copied:
            with open_unpacked(source) as packed, copy.open("wb") as plain:
                shutil.copyfileobj(packed, plain)
    except OSError as error:
        raise OutputError(f"{copy}: cannot be written: {error.strerror}") from None
    sizes = {copy.name: copy.stat().st_size} if is_copied else {}
    record = {"fasta": str(copy if is_copied else source), "bytes": sizes, **facts}
    write_files({output: format_json(record)})
