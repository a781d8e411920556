"""One job as a process. Start at `job`, which hands a `Step` to a script, writes its files, and leaves a record."""
