"""What each of the four models of one wave starts from: its data, its clusters, and its warnings on those data."""

from dataclasses import dataclass

from netform.models.fitting.clusters import Clustering, clustering_of
from netform.models.fitting.results import Context
from netform.models.heterogeneity.joint.mle import JointFit, joint_mle
from netform.models.heterogeneity.reciprocal.left_out import beyond_the_degrees, mutual_links
from netform.models.heterogeneity.settings import CrossSection
from netform.models.terms.account import Selection
from netform.models.terms.reciprocity import every_link_is_returned
from netform.models.terms.regressors import Regressors
from netform.models.terms.subsample import Subsample
from netform.models.terms.vocabulary import RECIPROCITY
from netform.networks.panel import Panel

_MOST_WAVES_NAMED = 8
_FEW_PAIRS = 10_000_000  # the joint MLE of so many takes a second or two


@dataclass(frozen=True)
class Problem:
    regressors: Regressors
    selection: Selection
    clustering: Clustering | None
    threads: int

    def notes(self) -> list[str]:
        waves = self.selection.facts.wave
        if not isinstance(waves, list) or self.selection.sizes.waves is None:
            return []
        named = ", ".join(map(str, waves)) if len(waves) <= _MOST_WAVES_NAMED else f"{waves[0]}, …, {waves[-1]}"
        return [f"Waves {named} are pooled. Networks, links and dyads count once in each."]

    def warnings(self, joint: JointFit | None = None, may_visit_all_pairs: bool = True) -> list[str]:
        """Directed data are judged by the joint MLE of the same terms, which is fitted here unless it is given.

        That visits every pair. Where it may not, and the pairs are many, the data are judged by their degrees alone.
        """
        regressors = self.regressors
        warnings = [*self.selection.dropped.warnings(), *regressors.warnings]
        if not regressors.panel.directed or regressors.panel.two_mode:
            return warnings
        if all(every_link_is_returned(network) for network in regressors.networks()) and self.selection.sizes.links:
            return [*warnings, "Every link is returned. If the network is undirected, set `directed: false`."]
        if regressors.reciprocity:
            if regressors.reciprocity != RECIPROCITY:
                warnings.append(f"{regressors.reciprocity} equals the reverse link, so it is fitted as reciprocity.")
            return warnings
        if RECIPROCITY in regressors.names:
            warnings.append("The term reciprocity is the dyad column of that name, which is not the reverse link.")
        samples = self.selection.samples
        if not may_visit_all_pairs and sum(sample.size**2 for sample in samples) > _FEW_PAIRS:
            return warnings + beyond_the_degrees(samples)
        if joint is None:
            joint = joint_mle(samples, regressors.names, self.threads)
        if joint.optimum is None or not joint.optimum.converged:
            return warnings
        return warnings + mutual_links(joint.networks).warnings()


def problem_of(settings: CrossSection, context: Context) -> Problem:
    panel = context.panel
    regressors = regressors_of(settings, panel)
    return Problem(regressors, regressors.select(), clustering_of(panel, settings.cluster), context.threads)


def regressors_of(settings: CrossSection, panel: Panel) -> Regressors:
    periods = settings.periods_in(panel.catalogue)
    return Regressors(panel, settings.terms, periods, Subsample(panel, settings.conditions), with_reciprocity=True)
