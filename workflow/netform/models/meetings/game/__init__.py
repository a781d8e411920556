"""The game of meetings and choices: its definition, its terms, how it is played, and its transition matrix."""
