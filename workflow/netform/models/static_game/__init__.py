"""The static game with a taste for transitivity (Graham 2014, section 2)."""
