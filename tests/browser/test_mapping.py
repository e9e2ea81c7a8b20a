"""The map of a whole graph."""

import itertools

import networkx as nx
from playwright.sync_api import expect

from tests import cypher
from tests.browser.steps import fits_a_phone, members, press


def towns():
    """Cliques of 8, 6 and 4 in a row, and a node with no edge."""
    graph = nx.Graph([("<b>a0", "<b>b0"), ("<b>b0", "<b>c0")])
    for town, size in zip("abc", (8, 6, 4), strict=True):
        graph.add_edges_from(itertools.combinations([f"<b>{town}{number}" for number in range(size)], 2))
    graph.add_node("alone")
    return graph


def bubbles(page):
    return page.get_by_role("group", name="A map of").get_by_role("button")


def test_the_map_follows_the_graph_and_opens_into_a_search(visit, db):
    graph = cypher.indexed(db, towns())
    cypher.held(db)
    page = visit("/map")
    expect(bubbles(page)).to_contain_text(["8 members", "6 members", "4 members"])
    expect(
        page.get_by_text("The 3 largest of 4 communities are drawn. The rest hold 1 member")
    ).to_be_visible()
    expect(page.locator(".bubbles path")).to_have_count(2)
    expect(page.locator("main b")).to_have_count(0)

    graph.add_edges([("alone", f"<b>c{number}") for number in range(4)])
    expect(bubbles(page)).to_contain_text(["8 members", "6 members", "5 members"])
    assert fits_a_phone(page)
    bubbles(page).nth(1).press("Enter")
    page.get_by_role("complementary", name="Selection").get_by_role("link", name="Explore").click()
    expect(members(page)).to_have_text([f"<b>b{number}" for number in range(6)])

    page.goto("/#/explore?search=partition&max_size=4")
    page.get_by_role("link", name="the map").click()
    sizes = [each.size for each in graph.partition(max_size=4) if each.size > 1]
    expect(bubbles(page)).to_contain_text([f"{size} members" for size in sizes])


def test_a_partition_is_written_live_and_the_map_shows_its_ids(visit, db):
    graph = cypher.indexed(db, towns())
    cypher.run(db, "MATCH (n:Person) WHERE n.name STARTS WITH '<b>b' SET n.town = $id", id=2**60 + 1)
    page = visit("/explore?search=partition")
    expect(page.get_by_role("heading", name="4 communities, modularity")).to_be_visible()
    assert len(cypher.run(db, page.locator("[data-language=Cypher]").text_content())) == 19
    press(page, "Write ids")
    page.get_by_role("dialog").get_by_label("Property").fill("town")
    press(page.get_by_role("dialog"), "Write")
    expect(page.get_by_text("Wrote to 19 nodes.")).to_be_visible()

    page.get_by_role("link", name="Map", exact=True).click()
    expect(page.get_by_role("combobox", name="Communities").locator(":checked")).to_have_text("Live: town")
    row = page.get_by_role("row", name="<b>b0")
    expect(row.get_by_role("cell")).to_contain_text([str(2**60 + 1), "<b>b0", "6"])
    graph.add_edges([("alone", f"<b>b{number}") for number in range(4)])
    expect(row.get_by_role("cell")).to_contain_text([str(2**60 + 1), "<b>b0", "7"])
    row.get_by_role("link", name="Explore").click()
    expect(page.get_by_role("heading", name=f"Community {2**60 + 1}")).to_be_visible()
    expect(members(page)).to_have_count(7)


def test_no_two_bubbles_overlap_on_a_crowded_map(visit, db):
    db.load("caves", nx.relabel_nodes(nx.caveman_graph(100, 3), "A rather long name, {}".format))
    cypher.held(db, "caves")
    page = visit("/map")
    expect(page.get_by_text("The 80 largest of 100 communities are drawn")).to_be_visible()
    boxes = bubbles(page).evaluate_all("(all) => all.map((each) => each.getBoundingClientRect().toJSON())")
    assert len(boxes) == 80
    for a, b in itertools.combinations(boxes, 2):
        assert min(a["right"], b["right"]) < max(a["x"], b["x"]) or min(a["bottom"], b["bottom"]) < max(
            a["y"], b["y"]
        )
