# Households in 75 villages in Karnataka, collected by Banerjee, Chandrasekhar, Duflo and Jackson (2013).
# See data/README.md for the files.
datasets:
  karnataka:
    label: Karnataka
    # One unlabelled matrix for each village. Its rows are numbered from 1, as adjmatrix_key is.
    edges: {path: "data/raw/karnataka/adjacency/adj_allVillageRelationships_HH_vilno_{group}.csv"}
    nodes: {path: data/raw/karnataka/household_characteristics.dta, id: adjmatrix_key, group: village}

analyses:
  karnataka_tetrad:
    dataset: karnataka
    model: tetrad_logit
    terms: [same(hohreligion), absdiff(room_no), product(leader)]
