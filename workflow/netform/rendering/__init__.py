"""Content to LaTeX, CSV, images, HTML and PDF."""
