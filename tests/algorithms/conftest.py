import pytest

from distmoea.core import run


@pytest.fixture(autouse=True)
def few_snapshots(monkeypatch, request):
    """In these thousands of tiny runs, the indicators would take longer than the search."""
    if request.path.stem in ("test_contract", "test_own_functions", "test_quality"):
        monkeypatch.setattr(run, "SNAPSHOTS", 3)
