"""Maximum likelihood over β and all the agents' effects, with the correction for incidental-parameter bias."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from netform.base.limits import memory_limit
from netform.models.fitting.newton import Optimum, add_up, maximise
from netform.models.fitting.results import OK, SEPARATED, Context, Estimates, Fit, no_estimates
from netform.models.heterogeneity.blocks import Block, row_sums
from netform.models.heterogeneity.centring import ABSORBED, centred, effects_shift
from netform.models.heterogeneity.joint.agent_effects import AgentEffects, without_infinite_effects
from netform.models.heterogeneity.settings import JointMle
from netform.models.terms.dyads import LINK, NO_LINK, Sample, is_binary
from netform.models.terms.regressors import Regressors, sample_warnings
from netform.networks.network import Array
from netform.networks.panel import Panel

_NO_AGENT = "every agent has no links or all, once others like it are dropped"


def _skew(block: Block) -> Array:
    return block.variance * (1 - 2 * block.probability)


def _over_variance(network: AgentEffects, sums: Array) -> Array:
    """Σ_i sums_i / Σ_j v_ij. An agent whose pairs are all predicted perfectly adds no bias."""
    informed = network.row_variance > 1e-6
    return (sums[informed] / network.row_variance[informed, None]).sum(axis=0)


def _skew_sums(network: AgentEffects, vectors: Array) -> tuple[Array, Array]:
    """For each agent, Σ_j v(1 − 2p) W_ij and Σ_j v(1 − 2p)(vectors_i + vectors_j)."""
    partners = network.partners(vectors)

    def work(block: Block, side: int, _: slice) -> tuple[Array, ...]:
        skew = _skew(block)
        return row_sums(skew, block.w), skew.sum(axis=1), row_sums(skew, partners[side])

    raw, total, of_partners = network.gather(work)
    return raw, total[:, None] * vectors + of_partners


@dataclass
class JointFit:
    samples: Sequence[Sample]
    terms: Sequence[str]
    networks: list[AgentEffects]  # of the samples that keep any agent
    optimum: Optimum | None

    @cached_property
    def _corrections(self) -> Array:
        """With W̃, the covariates net of the agents' effects; and with raw W, which fails in sparse networks."""
        assert self.optimum
        sums = np.zeros((2, len(self.terms)))
        for network in self.networks:
            raw, projected = _skew_sums(network, network.projection)
            sums += _over_variance(network, raw - projected), _over_variance(network, raw)
        return sums @ self.optimum.inverse_information / 2

    def estimates(self, corrected: bool, raw_covariates: bool = False) -> Estimates:
        if self.optimum is None:
            return no_estimates(self.terms, _NO_AGENT)
        plain = self.optimum.estimates(self.terms, self.optimum.inverse_information, ABSORBED)
        if not corrected:
            return plain
        shifted = plain.estimate + self._corrections[int(raw_covariates)]
        return replace(plain, estimate=shifted, columns={"uncorrected": plain.estimate})

    def partial_effects(self, corrected: bool) -> Estimates:
        """Averages over all observed dyads, those of dropped agents counting as zero, given these agents and
        covariates.
        """
        coefficients = self.estimates(False)
        if self.optimum is None:
            return coefficients
        beta, binary = self.optimum.beta, np.logical_and.reduce([is_binary(sample) for sample in self.samples])
        total, variance, bias = np.zeros((3, len(beta)))
        by_beta = np.zeros((len(beta), len(beta)))
        for network in self.networks:
            effect, by_effects, curvature, direct = network.gather(lambda block, *_: _partial_rows(block, beta, binary))
            response = network.solve(by_effects)
            total += effect.sum(axis=0) / 2
            variance += (by_effects * response).sum(axis=0)
            by_beta += direct.sum(axis=0) / 2 - by_effects.T @ network.projection
            bias += _over_variance(network, curvature - _skew_sums(network, response)[1]) / 2
        variance += np.einsum("km,mn,kn->k", by_beta, self.optimum.inverse_information, by_beta)
        if corrected:
            total -= bias - by_beta @ self._corrections[0]
        dyads = sum(sample.total(LINK) + sample.total(NO_LINK) for sample in self.samples)
        shown = np.where(np.array(coefficients.status) == OK, 1 / dyads, np.nan)
        columns = {"change": np.where(binary, "from 0 to 1", "per unit"), "bias_corrected": corrected}
        return replace(
            coefficients, estimate=total * shown, std_error=np.sqrt(np.abs(variance)) * shown, columns=columns
        )


def _partial_rows(block: Block, beta: Array, binary: Array) -> tuple[Array, ...]:
    """Each row's sums of the partial effects, of their two derivatives in the index, and of their derivatives in β."""
    p, variance, skew = block.probability, block.variance, _skew(block)
    effect, slope, curvature = np.empty((3, len(p), len(beta)))
    by_beta = np.empty((1, len(beta), len(beta)))
    for term, coefficient in enumerate(beta):
        if binary[term]:
            # The probability with this term flipped, and the sign that makes the difference "1 less 0".
            sign = 2 * block.w[:, term] - 1
            factor = np.where(sign > 0, *np.exp(np.clip([-coefficient, coefficient], -30, 30)))
            flipped = p * factor / (1 - p + p * factor)
            flipped_variance = flipped * (1 - flipped)
            parts = [
                sign * part
                for part in (p - flipped, variance - flipped_variance, skew - flipped_variance * (1 - 2 * flipped))
            ]
            own = np.where(sign > 0, variance, flipped_variance).sum()
        else:
            parts = [coefficient * part for part in (variance, skew, variance * (1 - 6 * variance))]
            own = variance.sum() + (parts[1] * block.w[:, term]).sum()
        effect[:, term], slope[:, term], curvature[:, term] = (part.sum(axis=1) for part in parts)
        by_beta[0, term] = row_sums(parts[1], block.w).sum(axis=0)
        by_beta[0, term, term] = own
    return effect, slope, curvature, by_beta


def joint_mle(samples: Sequence[Sample], terms: Sequence[str], threads: int = 1) -> JointFit:
    kept = [without_infinite_effects(centred(sample)) for sample in samples]
    keep_weights = 8 * sum((1 + sample.directed) * sample.size**2 for sample in kept) <= min(1e9, memory_limit() / 4)
    networks = [AgentEffects(sample, threads, keep_weights) for sample in kept if sample.size]
    if not networks:
        return JointFit(samples, terms, [], None)
    links = sum(sample.total(LINK) for sample in kept)
    optimum = maximise(
        lambda beta: add_up([network.profile(beta) for network in networks]), np.zeros(len(terms)), links
    )
    for network in networks:
        network.move_to(optimum.beta)
    settled = optimum.converged and all(network.converged for network in networks)
    return JointFit(samples, terms, networks, replace(optimum, converged=settled))


def _effects_table(fit: JointFit, panel: Panel) -> pd.DataFrame:
    """At the uncorrected β. If directed, the receivers' effects average zero in each network."""
    fitted, tables = {network.sample.group: network for network in fit.networks}, []
    roles = ("sender", "receiver") if panel.directed else ("agent",)
    # With an unidentified term, the effects depend on the value that it happened to be left at.
    status = next((each for each in fit.estimates(False).status if each != OK), OK)
    for sample in fit.samples:
        effects, states = (
            np.full((len(roles), sample.size), np.nan),
            np.full((len(roles), sample.size), "dropped", object),
        )
        if network := fitted.get(sample.group):
            rows = np.searchsorted(sample.nodes, network.sample.nodes)
            used = np.stack([network.sample.dyads.sends, network.sample.dyads.receives][: len(roles)])
            values = network.values.reshape(used.shape) - effects_shift(sample, network.beta)[rows]
            if panel.directed:
                values += np.array([[1], [-1]]) * values[1, used[1]].mean()
            states[:, rows] = np.where(used, SEPARATED if network.diverges else status, "dropped")
            effects[:, rows] = np.where(states[:, rows] == OK, values, np.nan)
        for side, role in enumerate(roles):
            ids, links = panel.ids(sample.group, sample.nodes), sample.count(LINK, bool(side))
            columns = {"node": ids, "role": role, "links": links, "effect": effects[side], "status": states[side]}
            tables.append(pd.DataFrame({"group": sample.group, **columns}))
    return pd.concat(tables, ignore_index=True)


def estimate(settings: JointMle, context: Context) -> Fit:
    regressors = Regressors(context.panel, settings.terms, context.panel.period(settings.wave))
    samples, account = regressors.samples()
    fit = joint_mle(samples, regressors.names, context.threads)
    effects, kept = _effects_table(fit, context.panel), [network.sample for network in fit.networks]
    links, gaps = (sum(sample.total(state) for sample in kept) for state in (LINK, NO_LINK))
    before, warnings = account.pop("sample"), sample_warnings(account)
    sample = {"networks": len(kept), "agents": sum(each.size for each in kept), "links": links, "dyads": links + gaps}
    dropped = effects[effects["status"] == "dropped"]
    account["dropped"] |= {
        "agents_with_an_infinite_effect": len(dropped.drop_duplicates(["group", "node"])),
        "dyads_of_agents_with_an_infinite_effect": before["dyads"] - sample["dyads"],
    }
    if count := account["dropped"]["agents_with_an_infinite_effect"]:
        as_what = " as senders or receivers" if context.panel.directed else ""
        warnings.append(f"{count:,} agents with no links, or with all, have infinite effects and are dropped{as_what}.")
    facts = {"bias_correction": settings.bias_correction, "standard_errors": "inverse information"}
    tables = {"effects": effects, "partial_effects": fit.partial_effects(settings.bias_correction).frame()}
    return Fit(fit.estimates(settings.bias_correction), sample, account | facts, warnings, tables)
