"""The whole config, the files that it calls for, and what makes each of them current.

Start at `config`. `chapters`, `layout` and `result_files` name the files. `recipe_book` says what each job depends on,
and `records` what it depended on when it last ran.
"""
