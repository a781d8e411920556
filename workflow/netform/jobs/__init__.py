"""One job as a process: it runs a script, writes its files, and leaves a record."""
