"""What the fitted game would have made of other meetings or other classes. Start at replay.py."""
