"""Runs a command."""

from collections.abc import Sequence
from importlib import import_module

from recsa.cli.arguments import build_parser
from recsa.runtime.program import run_program


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    return run_program(
        # Each command's module loads only what that command needs.
        lambda: import_module(f"recsa.cli.{args.command}").run(args),
        owns_process=argv is None and args.command != "run",
        is_light=args.command == "init",
    )
