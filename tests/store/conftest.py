import pytest

from muster.i18n import Text
from muster.store import Store
from tests.helpers import small_day


@pytest.fixture
def store(home):
    return Store(home)


@pytest.fixture
def day(store):
    return store.days.create(small_day(), "ana", Text("Started a blank day"))
