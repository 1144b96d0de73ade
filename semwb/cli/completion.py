"""Answers a shell that asks for completions. Only then is this module imported."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem, shell_complete

from semantics.text.diagnostics import error
from semwb import registry

FILES = click.Path()
FOLDERS = click.Path(file_okay=False)


class Languages(click.types.StringParamType):
    """The name of a language, or a path if no name fits."""

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        paths = FILES.shell_complete(ctx, param, incomplete)
        return _fitting(registry.languages(), incomplete) or paths


class Targets(click.types.StringParamType):
    """A target of a bundled language. Another language's Python must not run at a key press."""

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        # While the option lacks its value, click leaves the arguments in `args`.
        given = [ctx.params.get(name) for name in ("lang", "name", "file")]
        for word in filter(None, [*given, *(ctx.params.get("files") or ()), *ctx.args]):
            if (name := registry.SUFFIXES.get(Path(word).suffix, word)) in registry.BUNDLED:
                return _fitting(list(registry.language(name).targets), incomplete)
            if word == ctx.params.get("lang"):
                break
        return []


class FilesOrLanguages(Languages):
    """The argument of `prove`, which is a language after `--all`."""

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        flag = next(option.name for option in ctx.command.params if "--all" in option.opts)
        complete = super().shell_complete if ctx.params.get(flag or "") else FILES.shell_complete
        return complete(ctx, param, incomplete)


def _fitting(names: list[str], incomplete: str) -> list[CompletionItem]:
    return [CompletionItem(name) for name in names if name.startswith(incomplete)]


# A parameter is completed by what `--help` calls its value, so a new command needs nothing here.
TYPES: dict[str, Any] = {
    **dict.fromkeys(["FILE", "F", "OUT", "PAGE", "PATH"], FILES),
    "DIR": FOLDERS,
    "LANG": Languages(),
    "T": Targets(),
    "FILE | --all LANG": FilesOrLanguages(),
}


def complete(commands: click.Group, variable: str, request: str) -> None:
    """Print a shell's script or the completions of a word, as click's `request` asks."""
    with contextlib.ExitStack() as afterwards:
        for command in commands.commands.values():
            for parameter in command.params:
                shown = (parameter.metavar or parameter.human_readable_name).strip("[].")
                if shown in TYPES and parameter.type is click.STRING:
                    afterwards.callback(setattr, parameter, "type", parameter.type)
                    parameter.type = TYPES[shown]
        if shell_complete(commands, {}, "semwb", variable, request):
            hint = "it takes bash_source, zsh_source or fish_source"
            raise error(f"{variable} cannot be '{request}'", hint=hint)
