"""A study as a whole: starting one, fetching its data, archiving it, and verifying the archive."""
