"""Makes the options' flags, and reads their values back."""

from argparse import SUPPRESS, ArgumentParser, Namespace, _ActionsContainer
from collections.abc import Collection
from functools import partial
from typing import Any

from recsa.core.kinds import CONSTRAINT_KINDS, CONSTRAINTS, SWITCH
from recsa.options import OPTIONS, Option, Settings, read_values, settings_of

_PREFIX = "option_"
"""Keeps the options apart from a command's other arguments."""


def flag_of(name: str) -> str:
    """A switch that is on by default has a flag that turns it off."""
    return ("--no-" if OPTIONS[name].default is True else "--") + name.replace("_", "-")


def add_flags(
    parser: ArgumentParser, wanted: Collection[str], constraints: Collection[str] = CONSTRAINT_KINDS
) -> dict[str, _ActionsContainer]:
    """For the options whose names or topics are `wanted`. Returns each topic's group of flags."""
    groups: dict[str, _ActionsContainer] = {}
    for name, option in OPTIONS.items():
        if name not in wanted and option.topic not in wanted:
            continue
        if option.topic not in groups:
            groups[option.topic] = parser.add_argument_group(option.topic)
        add = partial(groups[option.topic].add_argument, dest=_PREFIX + name, default=SUPPRESS)
        if option.kind is not CONSTRAINTS:
            add(flag_of(name), **_traits(option))
            continue
        for kind in constraints:  # They fill one list, so that their order is kept.
            metavar, purpose = CONSTRAINT_KINDS[kind]
            tagged = partial("{}:{}".format, kind)
            add(f"--{kind}", action="append", type=tagged, metavar=metavar, help=purpose)
    return groups


def _traits(option: Option) -> dict[str, Any]:
    purpose = (f"with {flag_of(option.needs)}: " if option.needs else "") + option.purpose
    if option.kind is SWITCH and option.default:
        return {"action": "store_false", "help": f"do not {purpose}"}
    if option.kind is SWITCH:
        return {"action": "store_true", "help": purpose}
    traits = {"metavar": option.kind.metavar or None, "choices": option.kind.schema.get("enum")}
    if option.default == ():
        return traits | {"action": "append", "help": f"{purpose}; repeat it for several"}
    default = "" if option.default in (None, "") else f" (default: {option.default})"
    return traits | {"help": purpose + default}


def values_in(args: Namespace) -> dict[str, Any]:
    """Of the options that were given."""
    given = vars(args)
    return read_values({x: given[_PREFIX + x] for x in OPTIONS if _PREFIX + x in given})


def settings_in(args: Namespace, **more: Any) -> Settings:
    return settings_of(values_in(args) | more, flag_of)
