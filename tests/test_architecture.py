"""The page on the architecture names files that exist."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")


def test_each_path_in_the_tables_of_changes_exists():
    tables = PAGE.partition("## Where to make a change")[2].partition("\n## ")[0]
    paths = re.findall(r"`([\w/-]+(?:/|\.\w+))`", tables)
    assert len(paths) > 60
    folder, missing = ROOT / "bbnrel", []
    for path in paths:
        found = folder / path
        if "/" in path:
            found = ROOT / "bbnrel" / path.replace("NAME", "markov")
            folder = found.parent
        if not found.exists():
            missing.append(path)
    assert missing == []


def test_each_package_is_among_the_layers():
    layers = PAGE.partition("## Where to make a change")[0]
    packages = [path.parent.name for path in ROOT.glob("bbnrel/*/__init__.py")]
    assert [name for name in packages if f"`{name}`" not in layers] == []
