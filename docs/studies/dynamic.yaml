# Coverage of the dynamic estimators, as reported in docs/dynamics.md.
monte_carlo:
  ten_waves:
    design: geometric_panel
    nodes: 3000
    degree: [2]
    waves: 10
    turnover: 0.3
    replications: 2000
    estimators: [stable_neighborhood_logit]
  few_dyads:
    design: geometric_panel
    nodes: 600
    degree: [2]
    estimators: [stable_neighborhood_logit, stable_neighborhood_profile, stable_neighborhood_firth]
  few_dyads_pooled:
    design: geometric_panel
    nodes: 200
    degree: [2]
    waves: 8
    estimators: [stable_neighborhood_logit, stable_neighborhood_firth]
