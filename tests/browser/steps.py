"""What several browser tests do."""

from tests import servers

# No node has a key, and two people have one name.
FILMS = """
CREATE (one:Movie {title: '<b>One</b>', year: 1999}), (two:Movie {title: 'Two'}),
       (ann:Person {name: '<i>Ann</i>'}), (bo:Person {name: 'Bo'}), (ann)-[:KNOWS]->(bo),
       (cy:Person {name: 'Cy'}), (other:Person {name: 'Cy'})
FOREACH (each IN [ann, bo, cy, other] | CREATE (each)-[:ACTED_IN {scenes: 2}]->(one))
FOREACH (each IN [ann, bo] | CREATE (each)-[:ACTED_IN]->(two))
"""


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def pick(within, label, offer):
    within.get_by_label(label).click()
    within.get_by_role("listbox").get_by_role("option", name=offer).click()


def members(page):
    return page.get_by_role("table", name="Members").get_by_role("button")


def fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    return servers.eventually(
        lambda: page.evaluate("document.documentElement.scrollWidth") == 360, seconds=10
    )


def exported(page, kind):
    with page.expect_download() as download:
        press(page, kind)
    return download.value.path()
