"""`fescf completion`."""

import click


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print the script that completes commands, options and keys.

    \b
    bash, zsh:  eval "$(fescf completion bash)"  in the shell's start-up file
    fish:       fescf completion fish > ~/.config/fish/completions/fescf.fish
    """
    from click.shell_completion import get_completion_class

    completion = get_completion_class(shell)
    assert completion
    click.echo(completion(ctx.find_root().command, {}, "fescf", "_FESCF_COMPLETE").source())
