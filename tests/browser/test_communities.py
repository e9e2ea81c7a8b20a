"""The list of a graph's communities, and a community that is opened."""

import csv
import itertools

import networkx as nx
from playwright.sync_api import expect

from tests import cypher
from tests.browser.steps import exported, fits_a_phone, members, press


def rings():
    """Ring n is a path of 2 members, but for three longer ones."""
    sizes = {0: 6, 1: 5, 2: 4}
    paths = ([f"r{ring}-{at}" for at in range(sizes.get(ring, 2))] for ring in range(90))
    return nx.Graph(pair for path in paths for pair in itertools.pairwise(path))


def rows(page, table="Communities"):
    return page.get_by_role("table", name=table).first.locator("tbody tr")


def test_live_components_are_listed_sorted_found_and_followed(visit, db):
    graph = cypher.indexed(db, rings(), store="none")
    cypher.run(db, "MATCH (n:Person) WHERE n.name IN ['r0-0', 'r0-1', 'r77-0'] SET n:Fraud, n.ring = 'mine'")
    page = visit("/communities?search=components")
    dialog = page.get_by_role("dialog")
    expect(page.get_by_text("1 to 50 of 90")).to_be_visible()
    press(page, "Next")
    expect(rows(page)).to_have_count(40)

    press(page, "Write ids")
    dialog.get_by_label("Property").fill("ring")
    press(dialog, "Write")
    expect(dialog.get_by_role("alert")).to_contain_text("change or remove 3 values of the property 'ring'")
    assert cypher.value(db, "MATCH (n:Person) RETURN collect(n.ring)") == ["mine"] * 3
    dialog.get_by_label("Replace them").check()
    press(dialog, "Write")
    expect(page.get_by_text("Wrote to 189 nodes.")).to_be_visible()

    page.get_by_role("combobox", name="Communities").select_option(label="Live: ring (components)")
    page.get_by_label("Mark members by").select_option("label")
    page.get_by_label("Name", exact=True).fill("Fraud")
    page.keyboard.press("Enter")
    expect(rows(page).first).to_contain_text("r77-0, r77-121 (50%)")
    page.get_by_label("Sort by").select_option("count")
    expect(rows(page).first).to_contain_text("62 (33%)")

    ring = cypher.value(db, "MATCH (n:Person {name: 'r2-0'}) RETURN n.ring")
    page.get_by_label("Find by id").fill(str(ring))
    page.keyboard.press("Enter")
    expect(rows(page)).to_contain_text(["r2-1, r2-2, r2-0"])
    page.get_by_label("Find by member").fill("R1-4")
    page.get_by_role("option", name="r1-4").click()
    rows(page).get_by_role("link", name="r1-1").click()
    expect(members(page)).to_have_count(5)

    graph.add_edges([("r1-0", "r2-0")])
    expect(members(page)).to_have_count(9)
    expect(rows(page, "Recent changes").filter(has_text="Merged into")).to_contain_text(str(ring))
    expect(rows(page, "Recent changes").filter(has_text="Members changed")).to_contain_text("r2-2 and 1 more")
    shown = sorted(members(page).all_text_contents())
    assert (
        sorted(row["key"] for row in csv.DictReader(exported(page, "CSV").read_text().splitlines())) == shown
    )
    copied = page.locator("#communities [data-language=Cypher]").text_content()
    assert sorted(row["n"]["name"] for row in cypher.run(db, copied)) == shown
    assert fits_a_phone(page)


def test_a_hierarchy_opens_level_by_level_with_its_summaries(visit, db):
    graph = db.load("caves", nx.connected_caveman_graph(40, 4))
    graph.write(graph.hierarchy(4), "path", live=True, community_label="Topic")
    graph.sync()
    top, leaf = cypher.value(db, "MATCH (n {id: 2}) WHERE n.path IS NOT NULL RETURN n.path")[:2]
    summarise = "MATCH (c:Topic {id: $id}) SET c.summary = '<b>Caves</b>', c.summaryVersion = c.version - 1"
    cypher.run(db, summarise, id=leaf)
    sizes = dict(cypher.value(db, "MATCH (c:Topic) RETURN collect([c.id, c.size])"))

    page = visit(f"/communities?id={top}")
    expect(members(page)).to_have_count(sizes[top])
    rows(page, "Parts").filter(has_text="<b>Caves</b>").get_by_role("link").click()
    expect(page.get_by_role("heading", name=f"Community {leaf}")).to_be_visible()
    expect(members(page)).to_have_count(sizes[leaf])
    expect(page.get_by_role("region", name="Summary")).to_contain_text("<b>Caves</b> changed since")
    page.get_by_role("navigation", name="Levels above").get_by_role("link", name=str(top), exact=True).click()
    expect(members(page)).to_have_count(sizes[top])
