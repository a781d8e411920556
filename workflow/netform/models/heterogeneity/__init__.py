"""Links with degree heterogeneity: D_ij = 1(W_ij'β + A_i + A_j − U_ij ≥ 0), after Graham (2017)."""
