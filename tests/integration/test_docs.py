"""The examples of the README and docs/ run, on the graph in docs/examples/ and the bank of the demo.

Python and Cypher blocks run, unless a comment above one says why not. Of shell blocks the `trusswork` lines run;
those that start servers or need Spark are only parsed, since other tests run them.
"""

import doctest
import re
import shlex
import shutil

import pytest

import trusswork
from tests import cypher, docs, servers
from tests.docs import PAGES, ROOT
from trusswork._cli import main, parser

# In test_guides.py and test_graphrag_pipeline.py
TESTED_APART = {"tutorial.md", "linking-records.md", "graphrag.md"}
PARSED_ONLY = {"demo", "up", "down", "dashboard", "serve", "jar", "compile", "spark"}


def run_python(code, names, db):
    if not code.startswith(">>>"):
        return exec(code, names)
    example = doctest.DocTestParser().get_doctest(code, names, "example", None, 0)
    doctest.DebugRunner().run(example, clear_globs=False)
    return names.update(example.globs)


def run_cypher(code, names, db):
    for text in docs.statements(code):
        assert cypher.run(db, text), text


def run_shell(code, names, db):
    for line in code.replace("\\\n", " ").splitlines():
        program, *words = shlex.split(line, comments=True) or [None]
        if program == "trusswork":
            parser().parse_args(words)
            assert PARSED_ONLY & set(words) or main(words) == 0, line


RUNNERS = {"python": run_python, "cypher": run_cypher, "sh": run_shell}


@pytest.mark.timeout(900)
def test_every_example_runs(db, settings, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "docs" / "examples", tmp_path / "examples"))
    social = {"label": "Person", "relationship": "KNOWS", "key": "name"}
    graph = db.load("social", "edges.csv", "topics", nodes="people.csv", **social)
    uri, (user, password) = servers.login(settings)
    docs.load_bank(db)
    for page in sorted(PAGES.keys() - TESTED_APART):
        names = {"trusswork": trusswork, "graph": graph, "uri": uri, "user": user, "password": password}
        for language, code in docs.blocks(page):
            if language in RUNNERS:
                print(f"{page}:\n{code}")
                RUNNERS[language](code, names, db)
        for name in set(db.graphs()) - {"social"}:
            db.drop(name)
        cypher.run(db, "MATCH (n:friends) DETACH DELETE n")


def test_each_filter_hides_the_own_nodes_and_nothing_else(db):
    def answers():
        return [
            sorted(
                str([len(each) if isinstance(each, list) else each for each in row.values()]) for row in rows
            )
            for rows in (cypher.run(db, text) for text in docs.statements(filters))
        ]

    ((_, filters),) = docs.blocks("own-nodes.md")
    docs.load_bank(db)
    before = answers()
    db.index("bank", "Customer", "USES", "name", through=["Card", "Device"])
    assert answers() == before


def test_every_link_leads_somewhere():
    for page in PAGES.values():
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            file = page.parent / target if target else page
            assert file.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
                anchors = {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}
                assert anchor in anchors, f"{page.name}: {target}#{anchor}"
