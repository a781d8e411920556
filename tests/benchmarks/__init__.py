"""Speed and memory, each beside a peer or a baseline measured in the same run. Run them with `./run bench`."""
