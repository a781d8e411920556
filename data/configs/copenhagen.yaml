# Four weeks of text messages among students.
datasets:
  copenhagen:
    label: Copenhagen
    source: Sapiezynski, Stopczynski, Lassen and Lehmann (2019), the Copenhagen Networks Study
    terms_of_use: MIT, as reported by the repository that hosts this copy
    # Two students are linked on a day if either texted the other.
    edges:
      path: data/raw/copenhagen/sms.csv
      url: https://raw.githubusercontent.com/gesiscss/compsoc/365e7acd87508f77e4061340ddb2cfaed3d4b83f/data/copenhagen/sms.csv
      sha256: 2262320d1ec159d8efeaa86dc4ac295f4ad04f3b40fa1d7075ccacd5068f4803
      source: sender
      target: recipient
      time: {column: timestamp, width: 86400}

analyses:
  copenhagen_dynamics:
    dataset: copenhagen
    model: stable_neighborhood_logit
    widths: [12 hours, 1 day, 2 days, 4 days]
