# Bias and coverage of the degree-heterogeneity estimators, as reported in docs/heterogeneity.md.
monte_carlo:
  undirected:
    design: degree_heterogeneity
    cases: [B.1, B.4]
    estimators: &fast [dyadic_logit, tetrad_logit, joint_mle, joint_mle_corrected, partial_effects]
  directed: {design: degree_heterogeneity, nodes: 100, cases: [B.2], directed: true, estimators: *fast}
  two_waves: {design: degree_heterogeneity, nodes: 100, cases: [B.3], lagged: true, estimators: *fast}
  small:
    design: degree_heterogeneity
    nodes: 40
    cases: [B.2]
    estimators: [tetrad_logit, joint_mle, joint_mle_corrected, conditional_mle]
