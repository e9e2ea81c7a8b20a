"""Searching, and what can be done with an answer."""

import csv
import itertools
import re
from urllib.parse import quote

import networkx as nx
from playwright.sync_api import expect

from tests import cypher
from tests.browser.steps import FILMS, exported, fits_a_phone, members, press
from trusswork._searches import SEARCHES

LINK = "MATCH (a:Person {name: $a}), (b:Person {name: $b}) CREATE (a)-[:KNOWS]->(b)"


def friends():
    """Annabel is in a clique of four and in a triangle. Dana knows two of the four."""
    graph = nx.complete_graph(["Annabel", "Bo", "Cy", "Di"])
    graph.add_edges_from(itertools.combinations(["Annabel", "Ed", "Fay"], 2))
    graph.add_edges_from([("Dana", "Bo"), ("Dana", "Cy")])
    return graph


def drawn(page, selector="node"):
    """The labels of the nodes that Cytoscape has."""
    script = "(canvas, selector) => canvas._cyreg.cy.$(selector).map((node) => node.style('label'))"
    return sorted(page.get_by_role("img", name="A drawing of").evaluate(script, selector))


def labelled(db):
    return cypher.value(db, "MATCH (n:Close) WITH n ORDER BY n.name RETURN collect(n.name)")


def test_search_by_keyboard_see_a_change_and_keep_a_label(visit, db):
    graph = cypher.indexed(db, friends())
    page = visit("/explore")
    expect(page.get_by_text("Choose a query node")).to_be_visible()
    page.get_by_label("Search", exact=True).last.select_option("communities")
    page.get_by_label("Query nodes").focus()
    page.keyboard.type("NAB")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(["Annabel"])
    page.keyboard.press("Enter")
    expect(members(page)).to_have_text(["Annabel", "Bo", "Cy", "Di"])
    expect(page.get_by_role("slider")).to_have_value("4")

    page.get_by_role("slider").press("ArrowLeft")
    expect(page.get_by_role("heading", name="2 communities at k = 3")).to_be_visible()
    expect(page.get_by_role("img", name="A drawing of 7 members and 11 edges")).to_be_visible()
    assert drawn(page, "node[?query]") == drawn(page, "node[?shared]") == ["Annabel"]
    assert "search=communities&node=Annabel&k=3" in page.url
    page.reload()
    expect(page.get_by_role("heading", name="2 communities at k = 3")).to_be_visible()

    page.get_by_label("k as a number").fill("9")
    page.keyboard.press("Enter")
    expect(page.get_by_text("the largest k that it reaches is 4")).to_be_visible()
    press(page, "Try Annabel · k = 4")
    expect(members(page)).to_have_count(4)

    press(page, "Write as label")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Label", exact=True).fill("Person")
    press(dialog, "Write")
    expect(dialog.get_by_role("alert")).to_contain_text("is the label of the graph")
    dialog.get_by_label("Label", exact=True).fill("Close")
    dialog.get_by_label("Keep it live").check()
    press(dialog, "Write")
    expect(page.get_by_text("Wrote to 4 nodes.")).to_be_visible()
    assert labelled(db) == ["Annabel", "Bo", "Cy", "Di"]

    cypher.run(db, LINK, a="Dana", b="Di")
    expect(page.get_by_role("img", name="A drawing of 5 members and 9 edges")).to_be_visible()
    graph.sync()
    assert drawn(page) == labelled(db) == ["Annabel", "Bo", "Cy", "Dana", "Di"]
    press(page, "Copy the Cypher")
    expect(page.get_by_text("Copied the Cypher.")).to_be_visible()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert sorted(row["key"] for row in cypher.run(db, copied)) == drawn(page)

    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_role("region", name="Median latency")).to_contain_text("95% within")
    press(page, "Stop Close")
    press(dialog, "Stop")
    expect(page.get_by_role("button", name="Stop Close")).to_have_count(0)
    graph.remove_edges([("Dana", "Di")])
    graph.sync()
    assert "Dana" in labelled(db)


def test_the_form_offers_every_search_and_option(visit, db):
    cypher.indexed(db, friends())
    page = visit("/explore?node=Bo")
    form = page.get_by_role("form", name="Search")
    for search in SEARCHES.values():
        form.get_by_label("Search", exact=True).select_option(search.name)
        expect(page.locator("[data-language=Cypher]")).to_contain_text(f"{search.procedure}.stream")
        labels = {label.lower().replace(" ", "_") for label in form.locator("label").all_text_contents()}
        assert labels - {"index", "search", "query_nodes"} == {option.name for option in search.options}

    page.goto("/#/explore?search=closest_truss&node=Bo")
    form.get_by_label("Method").select_option("bulk")
    form.get_by_text("More options").click()
    form.get_by_label("Eta").fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_text("eta must be a whole number from 1")).to_be_visible()
    form.get_by_label("Eta").fill("50")
    page.keyboard.press("Enter")
    expect(page.locator("[data-language=Python]")).to_contain_text(
        "closest_truss(['Bo'], method='bulk', eta=50)"
    )


def test_names_stay_text_on_the_page_and_in_exports(visit, db):
    markup, formula = '<img src=x onerror="window.ran=1">', "=1+1"
    graph = cypher.indexed(db, nx.complete_graph([markup, formula, "a&b#c"]), "<b>social</b>")
    graph.write(graph.communities(markup), label="<i>Close</i>", live=True)
    page = visit(f"/explore?search=communities&node={quote(markup)}")
    expect(members(page)).to_have_text([markup, formula, "a&b#c"])
    assert drawn(page) == [markup, formula, "a&b#c"]
    page.get_by_label("Query nodes").fill("&b")
    page.get_by_role("option", name="a&b#c").click()
    expect(page.locator("[data-language=Cypher]")).to_contain_text("'a&b#c'")

    rows = csv.DictReader(exported(page, "CSV").read_text().splitlines())
    assert [row["key"] for row in rows] == [markup, "'=1+1", "a&b#c"]
    assert sorted(nx.read_graphml(exported(page, "GraphML"))) == [markup, formula, "a&b#c"]

    page.goto(f"/#/explore?node={quote('<u>nobody</u>')}")
    expect(page.get_by_role("alert").last).to_contain_text("no node with the key '<u>nobody</u>'")
    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_role("article", name="<b>social</b>")).to_contain_text(
        f":<i>Close</i>Communities of {markup}"
    )
    expect(page.get_by_role("table", name="Recent errors")).to_contain_text("<u>nobody</u>")
    expect(page.locator("main :is(img, b, i, u)")).to_have_count(0)
    assert page.evaluate("window.ran") is None


def test_an_answer_too_large_to_draw_is_summarised_also_on_a_phone(visit, db):
    db.load("wheel", nx.wheel_graph(600))
    page = visit("/explore?search=communities&node=5")
    expect(page.get_by_text("600 members are too many to draw one by one")).to_be_visible()
    expect(page.get_by_text(re.compile("^600 members · 1,198 edges"))).to_be_visible()
    expect(page.get_by_text("The 500 best connected of 600")).to_be_visible()
    expect(page.get_by_role("img", name="A drawing of")).to_have_count(0)
    assert fits_a_phone(page)
    page.locator(".bubble:has(.ring)").click()
    expect(page.get_by_role("complementary", name="Selection")).to_contain_text("Best connected")
    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_role("img", name="trussness 3: 1,198 edges")).to_be_visible()
    assert fits_a_phone(page)


def test_nodes_go_by_caption_and_an_edge_says_why_it_is_there(visit, db):
    cypher.run(db, FILMS)
    db.index("cast", "Person", ["ACTED_IN", "KNOWS"], through="Movie", caption="name")
    page = visit("/explore?search=communities")
    page.get_by_label("Query nodes").fill("cy")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text([re.compile(r"^Cy #\d+$")] * 2)
    page.get_by_label("Query nodes").fill("ann")
    page.get_by_role("option", name="<i>Ann</i>").click()
    expect(members(page)).to_have_count(4)
    page.reload()
    expect(page.get_by_role("button", name="Remove <i>Ann</i>")).to_be_visible()
    assert drawn(page) == ["<i>Ann</i>", "Bo", "Cy", "Cy"]
    expect(page.get_by_text("Thicker edges have higher weight, from 1 to 3.")).to_be_visible()

    selection = page.get_by_role("complementary", name="Selection")
    members(page).first.click()
    expect(selection).to_contain_text("Personname<i>Ann</i>")
    press(selection, "Bo")
    expect(selection.get_by_role("definition")).to_have_text(["3", "4"])
    expect(selection.get_by_role("listitem")).to_have_text(
        ["KNOWS", "Movie <b>One</b> year: 1999", "Movie Two"]
    )
    expect(page.locator("main :is(b, i)")).to_have_count(0)
    cypher.run(
        db,
        "MATCH (old:Movie {title: 'Two'})<--(n) WITH old, collect(n) AS cast DETACH DELETE old "
        "CREATE (new:Movie {title: 'Three'}) FOREACH (n IN cast | CREATE (n)-[:ACTED_IN]->(new))",
    )
    expect(selection.get_by_role("listitem").last).to_have_text("Movie Three")

    press(selection, "Close")
    canvas = page.get_by_role("img", name="A drawing of")
    along = """(canvas) => {
        const [a, b] = canvas._cyreg.cy.$("node[label = 'Cy']").map((node) => node.renderedPosition());
        return { x: 0.7 * a.x + 0.3 * b.x, y: 0.7 * a.y + 0.3 * b.y };
    }"""
    canvas.click(position=canvas.evaluate(along))
    expect(selection.get_by_role("heading")).to_have_text("Cy and Cy")
    expect(selection.get_by_role("listitem")).to_have_text(["Movie <b>One</b> year: 1999"])


def test_nested_is_a_zoom_and_size_is_in_the_form(visit, db):
    graph = db.load("caves", nx.connected_caveman_graph(12, 6))
    sizes = [level.size for level in graph.nested(2)]
    page = visit("/explore?search=nested&node=2")
    steps = page.get_by_role("group", name="Levels").get_by_role("button", name="separation")
    told = [f"{level.size} membersseparation {level.score:.2f}" for level in graph.nested(2)]
    expect(steps).to_contain_text(told[::-1])
    expect(members(page)).to_have_count(graph.search(2)[0].size)

    searches = []
    page.on("request", lambda request: request.url.endswith("/search") and searches.append(request))
    steps.last.click()
    expect(members(page)).to_have_count(sizes[0])
    press(page, "Closer")
    expect(members(page)).to_have_count(sizes[1])
    assert searches == []
    page.reload()
    expect(members(page)).to_have_count(sizes[1])
    level = graph.nested(2)[1].nodes
    assert sorted(map(int, nx.read_graphml(exported(page, "GraphML")))) == level
    press(page, "Write as label")
    page.get_by_role("dialog").get_by_label("Label", exact=True).fill("Close")
    press(page.get_by_role("dialog"), "Write")
    expect(page.get_by_text(f"Wrote to {sizes[1]} nodes.")).to_be_visible()
    assert sorted(cypher.value(db, "MATCH (n:Close) RETURN collect(n.id)")) == level
    assert fits_a_phone(page)

    page.goto("/#/explore?node=2&size=11&size=13")
    expect(page.get_by_label("Size")).to_have_value("11-13")
    page.get_by_label("Size").fill("17-19")
    page.keyboard.press("Enter")
    expect(members(page)).to_have_count(graph.search(2, size=(17, 19))[0].size)
