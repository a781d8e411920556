"""List the drawn cycles of one network, for tetrads.parquet."""

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.models.heterogeneity.tetrads.listing import Listed
from netform.models.heterogeneity.tetrads.sampled.draws import Draws, listed_draws
from netform.models.heterogeneity.tetrads.sampled.ring import Rings, fill_partners
from netform.models.heterogeneity.tetrads.sampled.sums import Drawn


def list_drawn(drawn: Drawn, nodes: Array, with_rows: bool) -> Listed:
    """`nodes` are the sample's."""
    rings = drawn.network.rings
    zero = np.zeros(drawn.network.w.shape[1])
    agents, rows, weights = [np.empty((0, 4), np.uint32)], [np.empty((0, len(zero)))], [np.empty(0)]
    for start, stop in drawn.stretches if with_rows else []:
        draws = Draws(*_draws_of(rings, drawn.reach, start, stop))
        x, odds = listed_draws(drawn.network, draws, zero)
        links, partners, is_turned = (column[odds > 0] for column in draws)
        k, l = rings.ends[partners, 1 - is_turned], rings.ends[partners, is_turned]
        agents.append(np.column_stack([rings.ends[links], k, l]))
        rows.append(x.T[odds > 0])
        weights.append(drawn.design.weights[rings.ring_of[links]])
    return Listed(nodes[np.concatenate(agents)], np.concatenate(rows), np.concatenate(weights))


@kernel
def _draws_of(rings: Rings, reach: int, start: int, stop: int) -> tuple[Array, Array, Array]:
    """Of the links from `start` up to `stop`. A pair of links is left to the earlier of the two."""
    own_partners = np.empty(min(2 * reach, len(rings.ends)), np.uint32)
    most = 2 * len(own_partners) * (stop - start)
    links, partners, is_turned = np.empty(most, np.uint32), np.empty(most, np.uint32), np.empty(most, np.uint8)
    count = 0
    for link in range(start, stop):
        ways = 2 if rings.can_turn[rings.ring_of[link]] else 1
        for number in range(fill_partners(rings, reach, link, own_partners)):
            if own_partners[number] > link:
                for way in range(ways):
                    links[count], partners[count], is_turned[count] = link, own_partners[number], way
                    count += 1
    return links[:count], partners[:count], is_turned[:count]
