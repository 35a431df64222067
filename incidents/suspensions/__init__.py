"""Let a commander suspend diversions across a region."""
