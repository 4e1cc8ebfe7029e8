import copy
from dataclasses import dataclass

import numba
import numpy as np
import pytest

from solvers.routing.bundle import Bundle
from solvers.routing.model import record_type, records


@dataclass(frozen=True, eq=False)
class Ledger(Bundle):
    sums: object
    table: np.ndarray


@numba.njit
def add_up_last_column(ledger):
    for row in range(len(ledger.table)):
        ledger.sums.total += ledger.table[row, -1]
        ledger.table[row, -1] = 0


def ledger_of(table):
    return Ledger(records(1, record_type(flag="?", total="f8"))[0], table)


def test_a_kernel_reads_and_writes_the_members_in_place():
    ledger = ledger_of(np.arange(6, dtype=np.int32).reshape(2, 3))
    twin = copy.deepcopy(ledger)
    add_up_last_column(ledger)
    assert (ledger.sums["total"], ledger.table.tolist()) == (7, [[0, 1, 0], [3, 4, 0]])
    add_up_last_column(twin)
    assert (ledger.sums["total"], twin.sums["total"]) == (7, 7)


def test_an_array_with_gaps_is_refused():
    with pytest.raises(ValueError, match="C-ordered"):
        ledger_of(np.zeros((4, 4))[:, ::2])
