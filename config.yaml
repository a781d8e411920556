# The default study. It needs no network and no data of yours. To use your own data, copy this file, edit it, and run
#   ./run --configfile mine.yaml
# Paths are relative to the working directory. docs/config.md lists every key.

seed: 20160401

# Each dataset gets a Parquet panel, an intake report and descriptives.
# The workflow writes the files under results/examples/ itself. Open them to see what raw data can look like.
datasets:
  simulated_village:
    # One row for each link. Groups are separate networks that share coefficients.
    edges: {path: results/examples/simulated_village/links.csv, source: ego, target: alter, group: village}
    # One row for each node: its attributes, and the only way to know of those without links.
    nodes: {path: results/examples/simulated_village/households.csv, id: household, group: village}
    # One row for each pair. A pair that is missing here is unobserved for the terms that need it.
    dyads: {path: results/examples/simulated_village/pairs.csv, source: a, target: b, group: village}

  simulated_panel:
    # For time stamps, replace `wave` by `time: {column: sent, unit: week}` or `time: {column: second, width: 86400}`.
    edges: {path: results/examples/simulated_panel/links.csv, source: ego, target: alter, wave: year}
    nodes: {path: results/examples/simulated_panel/people.csv, id: person}

  karate:  # real data: Zachary (1977)
    label: Karate club
    edges: {path: results/examples/karate/links.csv}
    nodes: {path: results/examples/karate/members.csv, id: member}

# Each analysis gets estimates and a table.
analyses:
  homophily:  # the truth is -0.8, 1.5, 0.6 and -0.2
    dataset: simulated_village
    model: tetrad_logit
    # A dyad column, log() of one, or same, absdiff, sqdiff, product or sum of a node column.
    terms: &terms [log(distance), kin, same(religion), absdiff(land)]

  # The same terms (*terms repeats them), without agent effects and with them estimated.
  homophily_naive: {dataset: simulated_village, model: dyadic_logit, terms: *terms}
  homophily_joint: {dataset: simulated_village, model: joint_mle, terms: *terms}

  dynamics:  # the truth is 1 and 1
    dataset: simulated_panel
    model: stable_neighborhood_logit

  dynamics_naive: {dataset: simulated_panel, model: dynamic_logit}  # mistakes homophily for transitivity
  dynamics_score: {dataset: simulated_panel, model: maximum_score}  # a set of directions; the truth is 45 degrees
  cascade: {dataset: simulated_panel, model: link_cascade, state_dependence: 1, transitivity: 1, replications: 500}

  factions:
    dataset: karate
    model: tetrad_logit
    terms: [same(club)]
  clustering: {dataset: karate, model: degree_test, statistics: [transitivity, mean_distance]}

  # These two need no dataset: degrees from a survey, and three-agent networks counted by their links (both invented).
  survey: {model: degree_range, degrees: [5, 4, 4, 3, 3, 3, 2, 2, 2, 2, 1, 1], statistics: [transitivity, diameter]}
  triples: {model: static_game, counts: [229, 391, 142, 238]}

# The two papers' experiments, at their published sizes.
monte_carlo:
  graham_2016: {design: geometric_panel, nodes: 5000, degree: [2, 3, 4], replications: 1000}
  graham_2018: {design: degree_heterogeneity, nodes: 200, cases: [B.1, B.2, B.3, B.4], replications: 1000}
