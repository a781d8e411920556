"""A study as a whole: `start` makes one, `download` fetches its data, `archive` packs it, and `verify` checks that."""
