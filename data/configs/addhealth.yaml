# Friendships in one Add Health school of 685 pupils, as prepared by Moody (2001). See data/README.md for the files.
datasets:
  addhealth:
    label: Add Health school
    edges: {path: data/raw/addhealth/edgelist10.dat}
    nodes: {path: data/raw/addhealth/node_data10.dat, missing: 0, categorical: [sex, race]}

analyses:
  addhealth_sequential:
    dataset: addhealth
    model: sequential
    terms: [alter(sex), alter(grade), same(sex), same(race), sqdiff(grade)]
    link_rates_by: sex
    chains: 2
    warmup: 100
    draws: 4000
