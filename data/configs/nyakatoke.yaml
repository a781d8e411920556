# Risk sharing among 119 households in Tanzania, collected by De Weerdt (2004). See data/README.md for the file.
datasets:
  nyakatoke:
    label: Nyakatoke
    # One file holds everything: a row for each pair, with each household's traits in paired columns.
    edges: {path: &file data/raw/nyakatoke/Nyakatoke dyadic.dta, source: hh1, target: hh2, link: links}
    nodes:
      path: *file
      source: hh1
      target: hh2
      paired:
        land: [land1, land2]
        livestock: [livestock1, livestock2]
        clan: [clan1, clan2]
        religion: [religion1, religion2]
      categorical: [clan]
    dyads:
      path: *file
      source: hh1
      target: hh2
      columns: [distance, kinship]
      indicators:
        blood_relation: {column: kinship, threshold: 1}
    describe: {beta: 0.25, colour: religion}

analyses:
  nyakatoke_tetrad:
    dataset: nyakatoke
    model: tetrad_logit
    terms: &terms [distance, blood_relation, same(religion), same(clan), absdiff(land)]
    labels: &labels
      distance: Distance (metres)
      blood_relation: Any blood relation
      same(religion): Same religion
      same(clan): Same clan
      absdiff(land): Difference in land (acres)
  nyakatoke_joint: {dataset: nyakatoke, model: joint_mle, terms: *terms, labels: *labels}
  nyakatoke_clustering: {dataset: nyakatoke, model: degree_test, statistics: [transitivity, mean_distance]}
