# Coverage of the sequential model's posterior intervals, as reported in docs/sequential.md.
monte_carlo:
  schools: {design: sequential_school, nodes: 150, replications: 200, draws: 1000}
