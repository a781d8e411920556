"""What each script is told beyond its settings: `recipe_book` fills one of these classes, and the script asks for it.

There is a module for each stage, because an edit to a module reruns every job that imports it.
"""
