"""Who meets and who is preferred, from two waves of many small networks (Alvarez, Pinto and Ponczek 2020)."""
