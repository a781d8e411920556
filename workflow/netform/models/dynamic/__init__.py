"""Links over time: D_ijt = 1(β·D_ij,t-1 + γ·R_ij,t-1 + A_ij − U_ijt ≥ 0), after Graham (2016)."""
