"""Whether the sampled tetrad logit's intervals cover, and what they would without the part for unlinked pairs."""

from unittest import mock

import numpy as np
import pytest

from netform.base.streams import stream
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.optimum import Optimum
from netform.models.heterogeneity.tetrads.sampled import auto, logit, remarks
from netform.models.heterogeneity.tetrads.sampled.logit import Sampler
from netform.models.heterogeneity.tetrads.sampled.variance import meat_of
from sampled_designs import Design

STRONG = (-3.0, 3.0, 0.0)
LOCAL = (-0.5, 0.5, -1.0)
DESIGNS = {
    "weak homophily": (Design(), 10),
    "strong homophily": (Design(STRONG), 10),
    "hubs": (Design(hubs=20), 10),
    "strong homophily and hubs": (Design(STRONG, hubs=20), 10),
    "dense": (Design(size=200, degree=60), 10),
    "one partner": (Design(), 1),
    "auto": (Design(size=1500), "auto"),
    "local": (Design(LOCAL), 10),
    "local, near": (Design(LOCAL, cells=25), 10),
    "directed": (Design(directed=True), 10),
    "reciprocity": (Design(directed=True, reciprocity=2.0), 10),
    "two modes": (Design(two_mode=True, hubs=5), 10),
    "three waves": (Design(size=500, waves=3), 10),
    "40 groups, clustered": (Design(size=100, degree=6, groups=40), 10),
}


def replicate(design, partners, rng):
    """[what, term]: the error, whether the interval covers, likewise for the links' part alone, and two diagnostics."""
    samples, cells = design.draw(rng)
    terms = list("abcd")[: len(design.truth)]
    clustering = Clustering("group", {each.group: each.group for each in samples}) if design.groups > 1 else None
    sampler = Sampler(samples, rng, cells)
    meats = []
    with (
        mock.patch.object(logit, "meat_of", lambda *arguments: meats.append(meat_of(*arguments)) or meats[-1]),
        mock.patch.object(Optimum, "sandwich", autospec=True, side_effect=Optimum.sandwich) as sandwich,
    ):
        if partners == "auto":
            fit = auto.fit_until_precise(sampler, terms, 1, clustering)
        else:
            fit = sampler.fit(partners, terms, clustering=clustering)
    estimates = fit.estimates
    low, high = estimates.interval(0.95)
    error = estimates.estimate - design.truth

    optimum, squares = sandwich.call_args.args[0], meats[-1].squares
    of_links = np.sqrt(np.abs(optimum.sandwich(squares.by_link - squares.by_pair).diagonal()))
    covers = (low < design.truth) & (design.truth < high)
    return error / estimates.std_error, covers, abs(error) < 1.96 * of_links, fit.shares_of_sampling, fit.telling_pairs


def study(name, design, partners, replications):
    found = [replicate(design, partners, stream(0, "sampled", name, number)) for number in range(replications)]
    return np.array(found).transpose(1, 0, 2)


def test_intervals_cover_in_a_dense_network_where_the_links_part_alone_does_not():
    _, covers, of_links, *_ = study("quick", Design(size=70, degree=35), 5, 300)
    assert 0.925 < covers.mean() < 0.975
    assert of_links.mean() < 0.9


@pytest.mark.on_demand
@pytest.mark.parametrize("name", DESIGNS)
def test_coverage(name):
    """With -s, it prints the table in docs/large-networks.md."""
    z, covers, of_links, shares, telling = study(name, *DESIGNS[name], 1000)
    coverage = covers.mean(axis=0)
    print(
        f"\n{name}: covers {coverage}, by the links alone {of_links.mean(axis=0)}, mean z {np.nanmean(z, 0).round(2)}, "
        f"simulation error {np.nanmedian(shares, 0).round(2)}, telling pairs {np.nanmedian(telling, 0).round()}"
    )
    assert ((coverage >= 0.93) & (coverage <= 0.97)).all()


@pytest.mark.on_demand
@pytest.mark.parametrize(
    ("design", "partners"), [(Design((-0.5, 0.5, -4.0), size=300, degree=3), 1), (Design(LOCAL, size=400), 6)]
)
def test_coverage_where_few_pairs_inform_a_term(design, partners):
    """Intervals are then too short, and so must draw the warning. A fit that has no estimate is left out."""
    z, covers, _, _, telling = study("thin", design, partners, 1000)
    has_estimate = np.isfinite(z)
    print(f"\n{np.median(telling[has_estimate]):.0f} pairs: covers {covers[has_estimate].mean():.3f}")
    assert (telling[has_estimate] < remarks._FEWEST_TELLING_PAIRS).mean() > 0.99
