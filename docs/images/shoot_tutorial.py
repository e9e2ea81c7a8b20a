"""Take the pictures of docs/tutorial.md, in the dashboard of the local instance. It needs Chromium.

trusswork demo --no-browser && python docs/images/shoot_tutorial.py
"""

import io
import os
import shutil
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from trusswork._base.home import Home
from trusswork._dashboard.link import sign_in_link

# No name resolves, so Chromium can reach nothing but the worker.
FLAGS = ("--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")


def save(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(2000)  # for the drawing to come to rest
    card = page.get_by_role("region", name="Answer").locator(".card").first
    picture = Image.open(io.BytesIO(card.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(Path(__file__).with_name(name), optimize=True)


def main() -> None:
    settings = Home().environment()
    with sync_playwright() as playwright:
        program = os.environ.get("CHROMIUM") or shutil.which("chromium")
        page = playwright.chromium.launch(executable_path=program, args=FLAGS).new_page(
            viewport={"width": 1440, "height": 800}
        )
        url, view = settings["TRUSSWORK_URL"], "/explore?graph=bank&node=Vic&search="
        members = page.get_by_role("table", name="Members").get_by_role("button")

        page.goto(sign_in_link(url, settings["TRUSSWORK_TOKEN"], view=view + "search")[0])
        expect(members).to_have_count(6, timeout=60_000)
        page.get_by_role("img", name="A drawing of").evaluate(
            """(canvas) => { canvas._cyreg.cy.edges().filter((edge) =>
                 edge.connectedNodes().every((node) => ['Xan', 'Zed'].includes(node.style('label')))
               ).emit('tap') }"""
        )
        page.get_by_text("phone 73").wait_for()
        save(page, "tutorial-ring.png")

        page.goto(f"{url}/#{view}nested")
        page.reload()  # forgets the selection
        page.get_by_role("group", name="Levels").get_by_role("button", name="separation").last.click()
        expect(members).to_have_count(27)
        save(page, "tutorial-zoom.png")


if __name__ == "__main__":
    main()
