"""Restricted data in an archive. Start at `parts`, which finds all that rests on them.

`disclosure` says what may be published of their results, and `missing` names the files that stay out.
"""
