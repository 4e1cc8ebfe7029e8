import pytest

from muster.travel import embedded
from tests.road_network import load_region


@pytest.fixture
def region(home):
    return load_region()


@pytest.fixture
def tables(monkeypatch):
    """The rows and columns of each table that the embedded engine is asked for."""
    sizes, ask = [], embedded.ask

    def counting(folder, action, request, **options):
        if action == "sources_to_targets":
            sizes.append((len(request["sources"]), len(request["targets"])))
        return ask(folder, action, request, **options)

    monkeypatch.setattr(embedded, "ask", counting)
    return sizes
