"""Raw files, as researchers have them, to a panel."""
