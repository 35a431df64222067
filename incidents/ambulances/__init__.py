"""Let crews tell an emergency department that an ambulance is coming."""
