"""Newton's method on the tetrad logit's criterion, whether that sums over all the cycles or a sample of them."""

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from netform.base.arrays import Array
from netform.base.threads import in_parallel
from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.optimum import Optimum
from netform.models.terms.samples import Sample

# The warm start. These are rules of thumb, and bear on the time alone.
_ROUGH_STRIDE = 8  # it uses one task in this many
_ROUGH_TOLERANCE = 1e9  # times that of the final fit
_MOST_ROUGH_EVALUATIONS = 12  # a rough fit that needs more is probably on its way to infinity


class Differentiable(Protocol):
    """One network's part of the criterion."""

    def derivative_tasks(self, beta: Array) -> list[Callable[[], Sums]]: ...


def maximum(networks: Sequence[Differentiable], start: Array, cycles: float, threads: int, stride: int = 1) -> Optimum:
    """`cycles` is their rough number. With a stride above 1, it uses only a regular sample of the tasks."""

    def derivatives(beta: Array) -> Sums:
        tasks = [task for network in networks for task in network.derivative_tasks(beta)]
        chosen = tasks[stride // 2 :: stride]
        return add_up(list(in_parallel(operator.call, chosen, threads, "Tetrad logit, Newton step")))

    return maximise(derivatives, start, cycles)


def task_count(networks: Sequence[Differentiable], beta: Array) -> int:
    return sum(len(network.derivative_tasks(beta)) for network in networks)


def warm_start(networks: Sequence[Differentiable], zero: Array, cycles: float, threads: int) -> Array:
    """A rough fit to some of the cycles, which saves about three passes over them all."""
    if task_count(networks, zero) < 2 * _ROUGH_STRIDE:
        return zero
    rough = maximum(networks, zero, _ROUGH_TOLERANCE * cycles, threads, _ROUGH_STRIDE)
    if rough.ok.all() and rough.evaluations < _MOST_ROUGH_EVALUATIONS:
        return rough.beta
    return zero


def derivatives_by_group(
    samples: Sequence[Sample], networks: Sequence[Differentiable], beta: Array, threads: int
) -> Iterator[tuple[str, Sums]]:
    groups = []
    tasks = []
    for sample, network in zip(samples, networks, strict=True):
        for task in network.derivative_tasks(beta):
            groups.append(sample.group)
            tasks.append(task)
    return zip(groups, in_parallel(operator.call, tasks, threads, "Tetrad logit, clusters"), strict=True)
