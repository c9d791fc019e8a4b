"""The `fescf` program: finds the commands, and turns every way of ending into a message and an exit status."""

import gc
import importlib
import os
import pkgutil
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress

import click

from fescf import __version__
from fescf.cli import commands
from fescf.cli.code_page import spell_out_on_standard_streams
from fescf.cli.options import note
from fescf.cli.stopping import stoppable
from fescf.errors import FescfError, InputError

# Listed first in the help, in the order of a first use.
_MAIN_COMMANDS = ("init", "scf", "assess", "view", "report", "verify")


class _Commands(click.Group):
    """Each module of `fescf.cli.commands` is a command, imported only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        found = [module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__)]
        others = sorted(name for name in found if name not in _MAIN_COMMANDS and not name.startswith("-"))
        return [name for name in _MAIN_COMMANDS if name in found] + others

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        name = {"optimize": "optimise"}.get(cmd_name, cmd_name).replace("_", "-")
        if name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{commands.__name__}.{name.replace('-', '_')}").command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if not ctx.resilient_parsing and not args[0].startswith("-") and not self.get_command(ctx, args[0]):
            import difflib

            nearest = difflib.get_close_matches(args[0], self.list_commands(ctx), n=1)
            guess = f"assess {args[0]}" if args[0].endswith(".toml") else "".join(nearest)
            ctx.fail(f"No such command {args[0]!r}." + (f" Did you mean `fescf {guess}`?" if guess else ""))
        return super().resolve_command(ctx, args)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="fescf")
def program() -> None:
    """Crankshaft stress concentration factors by finite elements, and the IACS UR M53 verdict.

    \b
    Start with:  fescf init throw.toml
                 fescf assess throw.toml

    \b
    Exit status: 0 done and acceptable, 1 a check of the rule is not met,
                 2 bad input, 3 the computation failed.
    """


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command line, and return its exit status."""
    try:
        status = program.main(arguments, prog_name="fescf", standalone_mode=False)
        sys.stdout.flush()
        return status if isinstance(status, int) else 0
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else 0 if end.code is None else _failed(3, str(end.code))
    except click.ClickException as error:
        error.show()
        return 2
    except (click.Abort, KeyboardInterrupt):
        note("Interrupted.")
        return 130
    except FescfError as error:
        return _failed(2 if isinstance(error, InputError) else 3, str(error))
    except MemoryError:
        return _failed(3, "the machine ran out of memory; close other programs, or lower fem.max_unknowns.")
    except Exception as error:
        if os.environ.get("FESCF_DEBUG"):
            traceback.print_exc()
        if isinstance(error, OSError):
            return _failed(3, f"{error.filename or 'input or output failed'}: {error.strerror or error}.")
        return _failed(
            3, f"fescf {__version__} failed unexpectedly ({type(error).__name__}: {error}). FESCF_DEBUG=1 shows where."
        )


def _failed(status: int, message: str) -> int:
    lines = message.splitlines()
    note(f"Error: {message}" if len(lines) < 2 else "\n  ".join(["Error:", *lines]), fg="red")
    return status


def main() -> None:
    """The console script."""
    # The solver has its own threads, and BLAS threads beside them only spin. NumPy reads this once, on import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # the search for garbage otherwise takes a tenth of the time of all imports
    spell_out_on_standard_streams()
    with stoppable():
        status = run()
    gc.freeze()  # and a last search as Python ends
    with suppress(OSError):
        sys.stdout.close()  # else a full disk fails once more as Python ends, and changes the status
    sys.exit(status)
