"""Checks the database of homologs, once for all families, and unpacks it if it is compressed."""

import shutil
from pathlib import Path

from recsa.errors import OutputError
from recsa.formats.atomic import write_files
from recsa.formats.checksums import sha256_of
from recsa.formats.tables import format_json
from recsa.homologs.database import blocks_of, check_database
from recsa.pipeline.jobs import Job
from recsa.textfiles import is_packed, open_unpacked


def run(job: Job, output: Path) -> None:
    """Its record is written last."""
    source, copy = Path(job.shared["file"]), output.with_suffix(".fasta")
    check_database(source)
    facts = {"sequences": sum(map(len, blocks_of(source))), "sha256": sha256_of(source)}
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
    write_files(
        {
            output: format_json(
                {"fasta": str(copy if is_copied else source), "bytes": sizes, **facts}
            )
        }
    )
