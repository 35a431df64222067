"""Keep a hospital's own page usable on a phone that has no connection."""
