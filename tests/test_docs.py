"""The manual's commands, Python examples and notebook run, and print what they show."""

import ast
import doctest
import io
import json
import re
import shlex
from contextlib import redirect_stdout
from pathlib import Path

import pandas as pd
import pytest

from bbnrel.cli.main import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
RUNNABLE = re.compile(r"^```(console|pycon|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture
def wide_tables():
    """Without this, the width of the terminal would decide which columns pandas shows."""
    with pd.option_context("display.width", 120, "display.max_columns", 20):
        yield


def text(page):
    return page.read_text(encoding="utf-8")


def name(page):
    return page.relative_to(ROOT).as_posix()


def check_commands(run, block):
    for command in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        line, *shown = command.splitlines()
        program, *arguments = shlex.split(line, comments=True)
        assert program == "bbnrel", line
        outcome = run(*arguments)
        assert outcome.status == 0, f"{line}\n{outcome.err}"
        printed = " ".join((outcome.out + outcome.err).split())
        for part in re.split(r"\.\.\.|\n", "\n".join(shown)):
            assert " ".join(part.split()) in printed, line


def check_python(block, names):
    """Run a `pycon` block as a doctest. The names that it makes stay for the page's next block."""
    test = doctest.DocTestParser().get_doctest(block, names, "manual", None, 0)
    assert test.examples, block
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    said = []
    assert runner.run(test, out=said.append, clear_globs=False).failed == 0, "".join(said)
    names.update(test.globs)


@pytest.mark.parametrize("page", [page for page in PAGES if RUNNABLE.search(text(page))], ids=name)
def test_a_page_runs(page, run, demo, wide_tables):
    names = {}
    for kind, block in RUNNABLE.findall(text(page)):
        if kind == "console":
            check_commands(run, block)
        elif kind == "pycon":
            check_python(block, names)
        else:
            assert "print(" not in block, "Show the output, in a pycon block"
            exec(compile(block, name(page), "exec"), names)


def test_a_wrong_output_is_caught():
    with pytest.raises(AssertionError, match="Expected"):
        check_python(">>> 7 * 4 * 3\n85\n", {})


def run_cell(source, names):
    """Run a cell as a notebook does, and give what it prints and the value of its last line."""
    cell = ast.parse(source)
    last = None
    if isinstance(cell.body[-1], ast.Expr):
        last = ast.Expression(cell.body.pop().value)
    value = None
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(cell, "cell", "exec"), names)
        if last:
            value = eval(compile(last, "cell", "eval"), names)
    return printed.getvalue(), value


def test_the_notebook_runs_and_shows_what_it_has_stored(demo, wide_tables):
    cells = json.loads(text(demo / "tour.ipynb"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert code
    names = {}
    for cell in code:
        source = "".join(cell["source"])
        shown, value = run_cell(source, names)
        if value is not None:
            shown += repr(value)
        if hasattr(value, "_repr_html_"):
            assert "<table" in value._repr_html_(), source
        stored = []
        for output in cell["outputs"]:
            if output["output_type"] == "stream":
                stored += output["text"]
            elif output["output_type"] == "execute_result":
                stored += output["data"]["text/plain"]
        assert shown.split() == "".join(stored).split(), source


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_every_page_is_linked():
    reached = {ROOT / "README.md"}
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text(page)):
            path, _, anchor = link.partition("#")
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), f"{name(page)}: {link}"
            assert not anchor or anchor in anchors(target), f"{name(page)}: {link}"
            reached.add(target)
    assert set(PAGES) <= reached


def test_the_index_names_every_command():
    index = text(ROOT / "docs" / "README.md")
    assert [command for command in COMMANDS if f"`{command}`" not in index] == []
