"""What each network looks like."""
