"""Files that list their own nodes. graph.py has what their readers share."""
