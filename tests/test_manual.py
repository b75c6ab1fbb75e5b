"""The manual builds as a site, its links lead somewhere, and the commands that it shows exist."""

import re
import subprocess
import sys
from html import unescape

import typer
from markdown_it import MarkdownIt

import gravkit
from autograder import checks
from autograder.cli import app
from tests.support import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
PROGRAM = typer.main.get_command(app)
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def flags_of(command):
    names = (name for param in command.params for name in [*param.opts, *param.secondary_opts])
    return {"--help", *(name for name in names if name.startswith("--"))}


FLAGS = {name: flags_of(command) for name, command in PROGRAM.commands.items()}
FLAGS[""] = flags_of(PROGRAM)


def rendered(page):
    return MarkdownIt().enable("table").render(page.read_text(encoding="utf-8"))


def anchors(page):
    """The anchors that a git host gives to a page's headings."""
    headings = re.findall(r"<h\d>(.*)</h\d>", rendered(page))
    words = (re.sub(r"<.*?>|[^\w -]", "", unescape(heading)) for heading in headings)
    return {text.lower().replace(" ", "-") for text in words}


def test_every_link_picture_and_anchor_resolves_on_a_git_host():
    broken = []
    for page in PAGES:
        for link in re.findall(r'<(?:a href|img src)="(?!https?:)(.*?)"', rendered(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert not broken


def test_every_page_that_the_source_names_exists():
    folders = ("autograder", "gravkit", "benchmarks", "tests")
    sources = [ROOT / "course.yml", *(p for f in folders for p in (ROOT / f).rglob("*.py"))]
    named = {n for p in sources for n in re.findall(r"docs/[\w/-]+\.md", p.read_text("utf-8"))}
    assert named and not [name for name in named if not (ROOT / name).is_file()]


def test_every_command_and_flag_that_is_shown_exists():
    shown, unknown = set(), []
    for page in (page for page in PAGES if page.name != "performance.md"):  # it shows other tools
        for code in re.findall(r"<code.*?>(.*?)</code>", rendered(page), re.S):
            for line in code.splitlines():
                if call := re.match(r"(gravgrade |(?=\w+ --))([a-z]*)([^#]*)", line):
                    program, name, rest = call.groups()
                    if not program and name not in FLAGS:
                        continue
                    shown.add(name)
                    if name not in FLAGS or not set(FLAG.findall(rest)) <= FLAGS[name]:
                        unknown.append(f"{page.name}: {line}")
                elif (flag := FLAG.match(line)) and not any(flag[0] in f for f in FLAGS.values()):
                    unknown.append(f"{page.name}: {line}")
    assert not unknown
    assert shown == set(FLAGS)


def test_the_site_builds_strictly_with_its_reference_and_no_file_from_another_host(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    pages = {path.stem: path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.html")}
    assert not [name for name in gravkit.__all__ if f'id="gravkit.{name}"' not in pages["library"]]
    assert not [n for n in checks.__all__ if f'id="autograder.checks.{n}"' not in pages["classes"]]
    assert set().union(*FLAGS.values()) <= set(FLAG.findall(pages["commands"]))
    remote = re.compile(r'<(?:script|link|img)[^>]* (?:src|href)="(?:https?:)?//')
    assert not [name for name, html in pages.items() if remote.search(html)]
