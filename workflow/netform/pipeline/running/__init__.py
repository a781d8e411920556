"""A run from its start to its end. Start at `watcher`, which takes the `lock` and tells the console what happens."""
