"""The user's own rules. Start at `makers`, which finds the rules that make a file.

`records` and `code` tell when such a file is out of date, `dead_ends` refuses a run in which it cannot be made, and
`tracing` finds what an archive needs in order to make it again.
"""
