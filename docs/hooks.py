"""Adds to the manual's site what docs/ does not hold: the changelog, and each command's help."""

from collections.abc import Iterator
from pathlib import Path

import typer
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from autograder.cli import app

CHANGELOG = Path(__file__).parent.parent / "CHANGELOG.md"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    text = CHANGELOG.read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, CHANGELOG.name, content=text))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    markdown = markdown.replace(f"../{CHANGELOG.name}", CHANGELOG.name)
    return markdown.replace("<!-- commands -->", "\n".join(_help_sections()))


def _help_sections() -> Iterator[str]:
    program = typer.main.get_command(app)
    commands = {f"gravgrade {name}": command for name, command in program.commands.items()}
    for name, command in {"gravgrade": program, **commands}.items():
        context = typer.Context(command, info_name=name, terminal_width=80)
        yield f"## {name}\n\n```text\n{command.get_help(context)}\n```\n"
