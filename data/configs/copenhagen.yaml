# Four weeks of text messages among students, collected by Sapiezynski, Stopczynski, Lassen and Lehmann (2019).
# See data/README.md for the file.
datasets:
  copenhagen:
    label: Copenhagen
    # Two students are linked on a day if either texted the other.
    edges:
      path: data/raw/copenhagen/sms.csv
      source: sender
      target: recipient
      time: {column: timestamp, width: 86400}

analyses:
  copenhagen_dynamics:
    dataset: copenhagen
    model: stable_neighborhood_logit
    widths: [12 hours, 1 day, 2 days, 4 days]
