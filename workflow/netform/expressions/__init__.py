"""The small language of `define`, `where` and `hypotheses`. It is parsed, and never run as code.

`syntax` turns text into a tree. `kinds` checks a tree against what is known of the columns, and needs no numerical
library. `values` works out a tree that has passed that check.
"""
