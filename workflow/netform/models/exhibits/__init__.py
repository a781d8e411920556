"""The tables and figures that all models share, from their stored estimates."""
