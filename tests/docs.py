"""The pages of the manual, and the blocks of code in them."""

import re
from pathlib import Path

from tests import cypher
from trusswork._cli.commands import demo
from trusswork_queries import statement

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))}

_BLOCK = re.compile(r"^(<!-- not run.*\n)?( *)```(\w*)\n((?:.*\n)*?)\2```$", re.MULTILINE)


def blocks(name):
    """The language and code of each, but for those that a comment above them excuses."""
    found = _BLOCK.findall(PAGES[name].read_text())
    return [(language, code) for excuse, _, language, code in found if not excuse]


def statements(code):
    return list(filter(str.strip, re.sub(r"//.*", "", code).split(";")))


def load_bank(db):
    """The data of the demo, with no index."""
    cypher.run(db, statement("demo/load"), **demo.bank())
