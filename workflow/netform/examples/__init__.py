"""Raw files for the default study, written so that a newcomer can imitate them."""
