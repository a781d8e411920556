# Coverage with pooled waves and with `interact`, as reported in docs/specifications.md.
monte_carlo:
  pooled: &pooled
    design: degree_heterogeneity
    nodes: 100
    cases: [B.1, B.3]
    waves: 3
    persistence: 0.8
    estimators: [tetrad_logit, tetrad_logit_small_sample, joint_mle_corrected, partial_effects]
  pooled_sparse: {<<: *pooled, nodes: 200, cases: [B.4]}
  pooled_directed: {<<: *pooled, cases: [B.3], directed: true}
  pooled_reciprocal: {<<: *pooled, cases: [B.3], directed: true, reciprocity: 2}
  interact: &interact
    design: geometric_panel
    nodes: 30000
    degree: [2]
    interact: [0.5, -0.5]
    estimators: [stable_neighborhood_logit]
  interact_ten_waves: {<<: *interact, nodes: 5000, waves: 10, turnover: 0.3}
