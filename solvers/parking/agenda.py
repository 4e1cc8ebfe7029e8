"""The nodes around which something has changed. A descent looks at no others."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inline_kernel
from solvers.parking.problem import Nodes, Wholes
from solvers.rng import RandomState, below


class Agenda(NamedTuple):
    nodes: Nodes
    listed: NDArray[np.bool_]
    size: Wholes
    relinked: NDArray[np.bool_]
    """The nodes whose edges have changed. Only for these are tour moves worth a try."""


def full_agenda(nodes: int) -> Agenda:
    everything = np.ones(nodes, np.bool_)
    return Agenda(np.arange(nodes), everything, np.full(1, nodes), everything.copy())


@inline_kernel
def wake(agenda: Agenda, node: int) -> None:
    if not agenda.listed[node]:
        agenda.listed[node] = True
        agenda.nodes[agenda.size[0]] = node
        agenda.size[0] += 1


@inline_kernel
def take_any(agenda: Agenda, random: RandomState) -> int:
    index = below(random, agenda.size[0])
    node = agenda.nodes[index]
    agenda.size[0] -= 1
    agenda.nodes[index] = agenda.nodes[agenda.size[0]]
    agenda.listed[node] = False
    return int(node)


@inline_kernel
def clear(agenda: Agenda) -> None:
    for index in range(agenda.size[0]):
        agenda.listed[agenda.nodes[index]] = False
    agenda.size[0] = 0
