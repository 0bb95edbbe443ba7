import os

import pytest
from hypothesis import settings

import distmoea as dm
from distmoea.store.tracking import OFFLINE
from tests.support import write_job

os.environ.update(OFFLINE)
os.environ.pop("MLFLOW_TRACKING_URI", None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

SMALL_JOB = """
name: small
seeds: 3
population: 20
evaluations: 2000
algorithms: [nsga2, sparseea, slmo-emt]
problems:
  - {name: smop1, n_var: 60}
  - {name: dtlz2, n_obj: 3}
"""


@pytest.fixture(scope="module")
def local_ray():
    """One private Ray for a module's tests."""
    from distmoea.runtime.connection import connected

    with connected(least_cpus=2):
        yield


@pytest.fixture(scope="session")
def small_study(tmp_path_factory):
    """A finished study, which tests only read."""
    folder = tmp_path_factory.mktemp("small")
    return dm.run_study(write_job(folder, SMALL_JOB), folder / "odd name?%41 [x]", quiet=True)


@pytest.fixture
def page():
    """A page of a real browser, which can reach only this machine."""
    from playwright.sync_api import sync_playwright

    from tests.support import need_program

    program = need_program("chromium", "chromium-browser", "google-chrome")
    offline = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=offline)
        yield browser.new_page(viewport={"width": 1500, "height": 1000})
        browser.close()
