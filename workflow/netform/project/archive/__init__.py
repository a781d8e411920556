"""A replication package. Start at `build`, which gathers each kind of file from a module of its own."""
