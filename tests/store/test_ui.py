import subprocess

from playwright.sync_api import expect

from tests.support import DISTMOEA


def test_the_printed_link_opens_runs_and_curves(small_study, page):
    with subprocess.Popen([*DISTMOEA, "ui", small_study.folder], stdout=subprocess.PIPE) as ui:
        try:
            page.goto(ui.stdout.readline().decode().removeprefix("Open "))
            expect(page.get_by_text("18 matching runs")).to_be_visible(timeout=90_000)
            page.get_by_role("link", name="slmo-emt smop1 D=60 seed 1").click()
            page.get_by_role("tab", name="Model metrics").click()
            expect(page.locator(".js-plotly-plot .js-line").first).to_be_attached(timeout=60_000)
        finally:
            ui.terminate()
