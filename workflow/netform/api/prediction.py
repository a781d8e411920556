"""A result's fitted probabilities."""

import os
from collections.abc import Callable

import numpy as np
import pandas as pd

from netform.base.errors import NetformError
from netform.models import dispatch
from netform.models.fitting.results import Context
from netform.models.heterogeneity.settings import JointMle
from netform.models.settings import Analysis
from netform.networks.panel import Panel


def predicted(
    model: str, analysis: Analysis | None, panel: Panel | Callable[[], Panel] | None, coefficients: pd.DataFrame
) -> pd.DataFrame:
    if model != "joint_mle":
        raise NetformError(f"predict() needs the agents' effects, which joint_mle estimates and {model} does not.")
    if not isinstance(analysis, JointMle) or panel is None:
        raise NetformError("predict() needs the fit's settings and data, which this result lacks. Fit it again.")
    from netform.models.heterogeneity.joint.estimate import predict  # it loads the kernels

    context = Context(panel() if callable(panel) else panel, np.random.default_rng(0), os.cpu_count() or 1)
    estimates, table = predict(analysis, dispatch.prepared(analysis, context))
    is_same_fit = list(estimates.terms) == coefficients["term"].tolist()
    has_estimate = coefficients["estimate"].notna().to_numpy()
    if not (is_same_fit and np.allclose(estimates.estimate[has_estimate], coefficients["estimate"][has_estimate])):
        raise NetformError("the data have changed since this fit. Run the workflow again, and load it afresh.")
    return table
