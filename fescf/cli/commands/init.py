"""`fescf init`."""

from pathlib import Path

import click

from fescf.cli.options import note
from fescf.errors import InputError
from fescf.files import write_text


@click.command("init")
@click.argument("path", type=click.Path(path_type=Path, allow_dash=True), default="throw.toml")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def command(path: Path, force: bool) -> None:
    """Write a commented case that runs.

    PATH is a file (throw.toml if left out), a folder, or - for standard output. The JSON Schema is saved beside it.
    """
    from fescf.case.schema import case_schema
    from fescf.case.starter import EXAMPLE, SCHEMA_FILE, commented_case
    from fescf.store.json_text import json_text

    text = commented_case(EXAMPLE, "An example throw of a medium-speed engine. Put in the values of your drawing.")
    if str(path) == "-":
        click.echo(text.encode(), nl=False)
        return
    if path.is_dir() or not path.suffix:
        path /= "throw.toml"
    if path.exists() and not force:
        raise InputError(f"{path}: exists already; choose another name, or add --force to replace it.")
    write_text(path, text)
    write_text(path.with_name(SCHEMA_FILE), json_text(case_schema()))
    note(f"Wrote {path}. Next: fescf assess {f'{str(path)!r}' if ' ' in str(path) else path}")
