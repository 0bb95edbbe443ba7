import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from distmoea.store import tracking
from tests.support import DISTMOEA, wait_until


@pytest.mark.slow
def test_the_printed_link_shows_results_pictures_and_curves(small_study, page, tmp_path):
    folder = shutil.copytree(small_study.folder, tmp_path / "copy")
    (folder / "mlflow.db").unlink()
    runs = small_study.runs.query("label == 'slmo-emt' and problem == 'smop1'")
    with subprocess.Popen([*DISTMOEA, "ui", folder], stdout=subprocess.PIPE) as ui:
        try:
            link = ui.stdout.readline().decode().removeprefix("Open ")
            wait_until(lambda: not tracking.Tracker(folder).missing())
            page.goto(link)
            expect(page.get_by_text("18 matching runs")).to_be_visible(timeout=90_000)
            for igd in (runs.igd.mean(), runs.igd.iloc[0]):
                cell = page.locator('[col-id*="igd"]', has_text=f"{igd:.10f}"[:5])
                expect(cell.first).to_be_visible()
            page.screenshot(path=tmp_path / "table.png")
            page.goto(f"{link.strip()}&compareRunsMode=CHART")
            expect(page.locator(".js-plotly-plot .bars .point").first).to_be_attached(
                timeout=60_000
            )
            page.screenshot(path=tmp_path / "charts.png")
            page.get_by_role("link", name="slmo-emt dtlz2 D=12 seed 1").click()
            page.get_by_role("tab", name="Model metrics").click()
            expect(page.locator(".js-plotly-plot .js-line").first).to_be_attached(timeout=60_000)
            page.get_by_role("tab", name="Artifacts").click()
            page.get_by_text("front.csv").first.click()
            expect(page.get_by_role("columnheader", name="f3")).to_be_visible(timeout=30_000)
            page.get_by_text("front.svg").first.click()
            page.wait_for_function("[...document.images].some(image => image.naturalWidth == 560)")
            page.screenshot(path=tmp_path / "picture.png")
        finally:
            page.screenshot(path=tmp_path / "last.png")
            ui.terminate()
