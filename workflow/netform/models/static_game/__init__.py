"""The static game with a taste for transitivity: D_ij = 1(α + γ·R_ij − U_ij ≥ 0), U logistic (Graham 2014)."""
