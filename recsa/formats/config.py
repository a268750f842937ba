"""The workflow's config. Only the standard library and Snakemake's own dependencies load here."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from recsa.errors import RecsaError, located
from recsa.formats.constraints import parse_constraints
from recsa.formats.families import Family, read_families
from recsa.formats.schema import Schema, validated


@dataclass(frozen=True)
class Settings:
    families: Mapping[str, Family]
    prosite: Path | None
    """The user's library file; None if there is none or it is to be downloaded."""
    download: bool
    prosite_url: str
    scoring_flags: tuple[str, ...]
    matrix_files: tuple[str, ...]
    strategy: str
    algorithm: str
    threads: int

    def constraint_flags(self, family: str) -> list[str]:
        return [f"--{kind}={text}" for kind, text in self.families[family].constraints]

    def constraint_files(self, family: str) -> list[str]:
        return [text for kind, text in self.families[family].constraints if kind == "nfa"]


def load_settings(
    config: Mapping[str, Any], config_schema: Schema, sheet_schema: Schema
) -> Settings:
    """Check the config and everything it names, so that a mistake stops the run before any job."""
    with located("config"):
        values = validated(config, config_schema)
    with located("config key 'constraints'"):
        listed = values["constraints"] or []
        motifs = parse_constraints(listed.split(";") if isinstance(listed, str) else listed)
    families = read_families(_existing(values, "families"), sheet_schema, motifs)
    keyword = (values["prosite"] or "none").lower()
    prosite = None if keyword in ("none", "download") else _existing(values, "prosite")
    if prosite and prosite.is_dir():
        raise RecsaError(f"config key 'prosite': {prosite} is a folder, not a prosite.dat")
    scoring = ("matrix", "gap_open", "gap_extend")
    return Settings(
        families={family.name: family for family in families},
        prosite=prosite,
        download=keyword == "download",
        prosite_url=values["prosite_url"],
        scoring_flags=tuple(f"--{key.replace('_', '-')}={values[key]}" for key in scoring),
        matrix_files=(values["matrix"],) if Path(values["matrix"]).is_file() else (),
        strategy=values["strategy"],
        algorithm=values["algorithm"],
        threads=int(values["threads"]),
    )


def _existing(values: Mapping[str, Any], key: str) -> Path:
    path = Path(values[key]).expanduser()
    if not path.exists():
        raise RecsaError(f"config key {key!r}: {path} does not exist (looked from {Path.cwd()})")
    return path
