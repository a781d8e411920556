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

  simulated_small_school:
    edges: {path: results/examples/simulated_small_school/links.csv, source: a, target: b}
    nodes: {path: results/examples/simulated_small_school/pupils.csv, id: pupil}
    dyads: {path: results/examples/simulated_small_school/pairs.csv, defaults: {classes: 0}}  # for unlisted pairs

  simulated_few_classrooms:
    directed: true
    waves: [1, 2]  # every class was seen in both, even if it has no link
    edges: {path: results/examples/simulated_few_classrooms/links.csv, group: class, wave: wave}
    nodes: {path: results/examples/simulated_few_classrooms/pupils.csv, group: class, id: pupil}
    dyads: {path: results/examples/simulated_few_classrooms/pairs.csv, group: class, symmetric: true}

  # These two have their papers' sizes. With a `target`, they are built only on demand: ./run school, ./run classrooms
  simulated_school:
    target: school
    edges: {path: results/examples/simulated_school/links.csv, source: a, target: b}
    nodes: {path: results/examples/simulated_school/pupils.csv, id: pupil}
    dyads: {path: results/examples/simulated_school/pairs.csv, defaults: {classes: 0}}
    describe: {mixing: [female]}

  simulated_classrooms:
    target: classrooms
    directed: true
    waves: [1, 2]  # every class was seen in both, even if it has no link
    edges: {path: results/examples/simulated_classrooms/links.csv, group: class, wave: wave}
    nodes: {path: results/examples/simulated_classrooms/pupils.csv, group: class, id: pupil}
    dyads: {path: results/examples/simulated_classrooms/pairs.csv, group: class, symmetric: true}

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

  factions: {dataset: karate, model: joint_mle, terms: [same(club)]}
  clustering: {dataset: karate, model: degree_test, statistics: [transitivity, mean_distance]}

  small_school: &school
    dataset: simulated_small_school
    model: sequential
    terms: [sqdiff(female), sqdiff(grade_less_10), classes]
    chains: 2
    warmup: 150
    draws: 2000
    link_rates_by: female
    counterfactuals:
      single sex: {set: {classes: 0}, different: female}
  school:
    <<: *school  # as above, except:
    dataset: simulated_school
    terms: [alter(female), alter(grade_less_10), alter(age_less_17), alter(sport),
            sqdiff(female), sqdiff(grade_less_10), sqdiff(age_less_17), sqdiff(sport), classes]
    chains: 4
    draws: 2000

  few_classrooms: &classrooms
    dataset: simulated_few_classrooms
    model: meetings
    rounds: 76
    meeting: [absdiff(girl), absdiff(age), unlinked(list_distance)]
    direct: [absdiff(girl), absdiff(cognitive)]  # the mutual and indirect parts have only their intercepts
    regroup: {by: cognitive, within: [school, grade], list_order: alphabetical, list_distance: list_distance}
    cluster: group  # or a node column such as school; in a Bayesian model it bears only on the regressions
    chains: 2
    warmup: 150
    draws: 2000
  classrooms:
    <<: *classrooms
    dataset: simulated_classrooms
    meeting: [absdiff(age), absdiff(girl), absdiff(cognitive), absdiff(conscientiousness), absdiff(neuroticism),
              linked, unlinked(list_distance)]
    direct: &traits [absdiff(age), absdiff(girl), absdiff(cognitive), absdiff(conscientiousness), absdiff(neuroticism)]
    mutual: *traits
    indirect: *traits
    chains: 4
    draws: 5000

  # Built by ./run extras. The last two need no dataset, and their figures are invented.
  cascade: {target: extras, dataset: simulated_panel, model: link_cascade, state_dependence: 1, transitivity: 1}
  survey: {target: extras, model: degree_range, degrees: [5, 4, 4, 3, 3, 3, 2, 2, 2, 2, 1, 1]}
  triples: {target: extras, model: static_game, counts: [229, 391, 142, 238]}  # networks of three with 0 to 3 links

# Several analyses in one table. docs/tables.md has the keys that lay it out.
tables:
  homophily:
    label: Who links with whom
    analyses: [homophily_naive, homophily, homophily_joint]
    labels: {log(distance): Log distance, kin: Kin, same(religion): Same religion, absdiff(land): Difference in land}
    stars: true

# The two papers' experiments, at their published sizes.
monte_carlo:
  graham_2016: {design: geometric_panel, nodes: 5000, degree: [2, 3, 4], replications: 1000}
  graham_2018: {design: degree_heterogeneity, nodes: 200, cases: [B.1, B.2, B.3, B.4], replications: 1000}
