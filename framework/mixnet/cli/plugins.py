"""`mixnet plugins`."""

from typing import Annotated, Any

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.output import print_json, print_table, work


def plugins(
    name: Annotated[str | None, typer.Argument(help="A plugin or a kind, to see options.")] = None,
    files: options.PluginFiles = None,
    as_json: options.Json = False,
) -> None:
    """List the plugins, or show one with its options."""
    with work():
        found = mixnet.list_plugins(name, plugins=files)
    if as_json:
        print_json(found)
    elif name is None:
        print_table(("Kind", "Name", "Package", "What it does"), map(_row, found), numbers=False)
    else:
        for plugin in found:
            _print_details(plugin)


def _row(plugin: dict[str, Any]) -> tuple[str, ...]:
    name = plugin["name"] + " (default)" * plugin["is_default"]
    return plugin["kind"], name, plugin["package"], plugin["description"].partition("\n")[0]


def _print_details(plugin: dict[str, Any]) -> None:
    from mixnet.config.values import as_toml

    print(
        f"{plugin['kind']} {plugin['name']}, from {plugin['package']}\n\n{plugin['description']}\n"
    )
    rows = [
        (
            f"{plugin['kind']}.{option['name']}",
            as_toml(option["default"]) if "default" in option else "required",
            option["type"],
            option["help"] + (f" Tuned over {as_toml(option['tune'])}." if option["tune"] else ""),
        )
        for option in plugin["options"]
    ]
    if rows:
        print_table(("Option", "Default", "Takes", "Meaning"), rows, numbers=False)
        print()
