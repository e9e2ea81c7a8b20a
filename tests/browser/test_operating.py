"""Signing in, and looking after an index from its creation to its drop."""

import networkx as nx
from playwright.sync_api import expect

from tests import cypher, servers, web
from tests.browser.steps import FILMS, members, pick, press


def test_signing_in_and_out(visitor, settings):
    page, token = visitor, settings["TRUSSWORK_TOKEN"]
    page.goto("/#/explore?graph=shared")
    page.get_by_label("Worker token").fill("not the token")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("That is not this worker's token.")
    page.get_by_label("Worker token").fill(token)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Nothing to explore yet")).to_be_visible()
    assert page.url.endswith("/#/explore?graph=shared")
    assert page.evaluate("[document.cookie, localStorage.length, sessionStorage.length]") == ["", 0, 0]

    def brightness():
        return page.evaluate("parseInt(getComputedStyle(document.body).backgroundColor.slice(4))")

    page.emulate_media(color_scheme="dark")
    assert brightness() < 50
    press(page, "Theme: auto")
    page.reload()
    expect(page.get_by_role("button", name="Theme: light")).to_be_visible()
    assert brightness() > 200

    page.context.set_offline(True)
    expect(page.get_by_text("The worker does not answer. This page keeps trying")).to_be_visible()
    page.context.set_offline(False)
    press(page, "Sign out")
    expect(page.get_by_label("Worker token")).to_be_visible()
    page.goto("/")
    expect(page.get_by_label("Worker token")).to_be_visible()


def test_create_verify_rebuild_and_drop(visit, db):
    cypher.create(db, nx.karate_club_graph())
    cypher.run(db, "CREATE (:City {id: 1})")
    page = visit()
    dialog, card = page.get_by_role("dialog"), page.get_by_role("article", name="social")
    expect(page.get_by_text("No indexes yet")).to_be_visible()

    press(page, "Create index")
    press(dialog, "Remove City")
    pick(dialog, "Node labels", "Person")
    keys = ["Automatic", "name", "club (not unique)"]
    expect(dialog.get_by_label("Key property").locator("option")).to_have_text(keys)
    expect(dialog.get_by_role("button", name="Remove KNOWS")).to_be_visible()
    dialog.get_by_text("More options").click()
    pick(dialog, "Attributes", "club")
    dialog.get_by_label("Index name").fill("_Truss")
    press(dialog, "Create")
    expect(dialog.get_by_role("alert")).to_contain_text("must not begin with")
    dialog.get_by_label("Index name").fill("social")
    cypher.run(db, "MATCH ()-[r:KNOWS]->() SET r.trussness = 0")
    press(dialog, "Create")
    expect(dialog.get_by_role("alert")).to_contain_text("take it over with the option overwrite")
    dialog.get_by_label("Overwrite").check()
    creates = []
    page.on("request", lambda request: request.url.endswith("/create") and creates.append(request))
    dialog.get_by_role("button", name="Create", exact=True).dblclick()
    building = page.get_by_role("progressbar", name="Building social")
    expect(building.or_(page.get_by_text("social is built")).first).to_be_visible()
    expect(page.get_by_text("social is built")).to_be_visible()
    expect(card.locator(".facts").get_by_role("definition").nth(1)).to_have_text("78")
    expect(card.get_by_role("img", name="trussness 3: 42 edges; trussness 4: 11 edges")).to_be_visible()
    assert cypher.value(db, "CALL truss.index.list() YIELD attributes") == ["club"]
    assert len(creates) == 1

    cypher.held(db)
    db.graph("social").sync()
    cypher.run(db, "MATCH (:Person {name: 0})-[r]-(:Person {name: 1}) SET r.trussness = 2")
    press(card, "Verify")
    expect(card.get_by_text("(0, 1) has trussness 2, not 5")).to_be_visible()
    press(card, "Rebuild")
    press(dialog, "Rebuild")
    expect(page.get_by_text("social is rebuilt")).to_be_visible()
    press(card, "Verify")
    expect(page.get_by_text("social equals a fresh computation")).to_be_visible()

    press(card, "Drop")
    press(dialog, "Drop")
    expect(dialog.get_by_role("alert")).to_have_text("Type social to drop it.")
    dialog.get_by_role("textbox").fill("social")
    press(dialog, "Drop")
    expect(page.get_by_text("social is dropped")).to_be_visible()
    expect(page.get_by_text("No indexes yet")).to_be_visible()
    assert (db.graphs(), cypher.written_trussness(db), cypher.people(db).size()) == ([], {}, 78)


def test_create_from_a_suggestion_and_with_every_option(visit, db):
    cypher.run(db, FILMS)
    page = visit()
    dialog = page.get_by_role("dialog")
    press(page, "Create index")
    best = dialog.get_by_role("region", name="Suggestions").get_by_role("listitem").first
    expect(best).to_contain_text("throughMovie")
    name = best.locator("strong").text_content()
    press(best, f"Edit {name}")
    expect(dialog.get_by_label("Index name")).to_have_value(name)
    expect(dialog.get_by_role("button", name="Remove Movie")).to_be_visible()
    press(best, f"Create {name}")
    expect(page.get_by_text(f"{name} is built")).to_be_visible()
    expect(page.get_by_role("article", name=name).get_by_label("Definition")).to_contain_text("keyelement id")

    press(page, "Create index")
    expect(dialog.get_by_role("button", name="Remove ACTED_IN")).to_be_visible()
    press(dialog, "Remove Movie")
    pick(dialog, "Node labels", "Person")
    expect(dialog.get_by_role("button", name="Remove KNOWS")).to_be_visible()
    dialog.get_by_label("Node labels").fill("Robot")
    with page.expect_response(lambda reply: "Robot" in (reply.request.post_data or "")):
        page.keyboard.press("Enter")
    pick(dialog, "Relationship types", "Any")
    pick(dialog, "Through", "Movie")
    dialog.get_by_text("More options").click()
    dialog.get_by_text("Weights and filters").click()
    for label, value in {"Key property": "", "Weight property": "scenes"}.items():
        dialog.get_by_label(label).select_option(value)
    typed = {"Least weight": "much", "Largest group": "3", "Trussness property": "k", "Index name": "cast"}
    typed["Caption properties"] = "name"  # with no Enter
    for label, value in typed.items():
        dialog.get_by_label(label).fill(value)
    press(dialog, "Create")
    expect(dialog.get_by_role("alert")).to_contain_text("minWeight must be a number")
    dialog.get_by_label("Least weight").fill("1.5")
    press(dialog, "Create")
    expect(page.get_by_text("cast is built, with")).to_be_visible()
    expect(page.get_by_text("No node has the label Robot")).to_be_visible()
    assert cypher.value(
        db, "CALL truss.index.list() YIELD name, definition WHERE name = 'cast' RETURN definition"
    ) == {
        "label": ["Person", "Robot"],
        "relationship": "*",
        "through": "Movie",
        "maxGroup": 3,
        "weight": "scenes",
        "minWeight": 1.5,
        "caption": "name",
        "attributes": [],
        "property": "k",
    }


def test_a_card_shows_nodes_without_a_key_and_a_stale_label(visit, db):
    cypher.run(db, FILMS)
    db.index("films", "Movie", "SEQUEL", "title")
    cast = db.index("cast", "Person", "ACTED_IN", through="Movie", caption="name")
    bo = cypher.value(db, "MATCH (n:Person {name: 'Bo'}) RETURN elementId(n)")
    cast.write(cast.communities(bo), label="Close", live=True)
    page = visit()
    expect(page.get_by_role("article", name="cast")).to_contain_text("Communities of Bo")
    cypher.run(db, "MATCH (n:Person {name: 'Bo'}) DETACH DELETE n CREATE (:Movie)")
    expect(page.get_by_role("article", name="films")).to_contain_text("1 node is left out")
    stale = page.get_by_role("article", name="cast").get_by_role("alert")
    expect(stale).to_contain_text("Its query node has been deleted")
    outputs = page.get_by_role("article", name="films").get_by_role("table", name="Outputs")
    expect(outputs.locator("tbody tr")).to_contain_text(
        ["Records and forestscurrent", "relationshipscurrent"]
    )


def test_a_hang_and_a_crash_are_told(instance, visit, db):
    cypher.indexed(db, nx.path_graph(3), " two  words ")
    page = visit()
    ready, stored = page.get_by_text("Ready", exact=True), page.get_by_text("Every commit is stored")
    expect(stored).to_be_visible()
    with web.paused(instance.neo4j):
        press(page, "Verify")
        expect(page.get_by_role("article").get_by_role("progressbar", name="Verifying")).to_be_visible()
        expect(page.get_by_text("Waiting", exact=True)).to_be_visible()
        assert not (ready.is_visible() or stored.is_visible())
        with web.paused(instance.worker):
            expect(page.get_by_text("The worker does not answer. This page keeps trying")).to_be_visible()
        servers.kill(instance.worker)
    instance.up()
    expect(page.get_by_text("Verifying two words was cut off")).to_be_visible()
    expect(ready).to_be_visible()

    press(page, "Drop")
    page.get_by_role("dialog").get_by_role("textbox").fill("two words")
    press(page.get_by_role("dialog"), "Drop")
    expect(page.get_by_text("two words is dropped")).to_be_visible()


def test_named_ties_and_filters_are_created_explained_and_altered(visit, db):
    cypher.run(db, FILMS)
    page = visit()
    dialog, card = page.get_by_role("dialog"), page.get_by_role("article", name="cast")
    press(page, "Create index")
    expect(dialog.get_by_role("button", name="Remove ACTED_IN")).to_be_visible()
    press(dialog, "Remove Movie")
    pick(dialog, "Node labels", "Person")
    expect(dialog.get_by_role("button", name="Remove KNOWS")).to_be_visible()
    press(dialog, "Add another kind of tie")
    knows, films = dialog.get_by_role("group", name="Tie").all()
    knows.get_by_label("Tie name").fill("knows")
    films.get_by_text("Weights and filters").click()
    typed = {"Tie name": "films", "Relationship types": "ACTED_IN", "Through": "Movie", "Factor": "3"}
    for label, value in typed.items():
        films.get_by_label(label, exact=True).fill(value)
    dialog.get_by_label("Index name").fill("cast")
    dialog.get_by_text("More options").click()
    dialog.get_by_label("Edge filter").fill("knows > 0 OR")
    press(dialog, "Create")
    expect(dialog.get_by_role("alert")).to_contain_text("edgeFilter")
    dialog.get_by_label("Edge filter").fill("knows > 0")
    press(dialog, "Create")
    edges = card.locator(".facts").get_by_role("definition").nth(1)
    expect(edges).to_have_text("1")

    press(card, "Alter")
    dialog.get_by_label("Edge filter").fill("")
    press(dialog, "Alter")
    expect(card.get_by_text("cast is altered")).to_be_visible()
    expect(edges).to_have_text("6")

    press(card, "Write a measure")
    dialog.get_by_label("Property").fill("links")
    press(dialog, "Write")
    expect(card.get_by_role("row", name="links")).to_contain_text("current")
    assert cypher.value(db, "MATCH (n:Person) RETURN collect(n.links)") == [3] * 4

    card.get_by_role("link", name="Explore").click()
    press(page, "<i>Ann</i>")
    members(page).first.click()
    selection = page.get_by_role("complementary", name="Selection")
    press(selection, "Bo")
    expect(selection).to_contain_text("Weight7")
    expect(selection.get_by_label("Ties")).to_have_text("films2knows1")
