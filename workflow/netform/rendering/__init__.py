"""Content to LaTeX, Word, CSV, images, HTML and PDF."""
