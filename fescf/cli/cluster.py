"""The options of the commands that are built on a sweep."""

from pathlib import Path

import click

from fescf.cli.options import F, cache_option


def cluster_options(command: F) -> F:
    """Passed as `out`, `workers`, `scheduler`, `retry_failed` and `cache`."""
    for option in (
        cache_option,
        click.option("--retry-failed", is_flag=True, help="On resuming, try the points that failed once more."),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler, such as tcp://host:8786."),
        click.option(
            "--workers",
            type=click.IntRange(1, 256),
            help="Local workers; as many as cores and memory allow if left out. 1 runs without Dask.",
        ),
        click.option(
            "--out",
            type=click.Path(file_okay=False, path_type=Path),
            default=lambda: click.get_current_context().info_name,
            metavar="DIR",
            help="Folder for the results, named after the command if left out. A run resumes what it finds there.",
        ),
    ):
        command = option(command)
    return command
