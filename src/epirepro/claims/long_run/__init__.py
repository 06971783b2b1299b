"""Where a scenario's paths end up: the places, the methods that find them, and whether their list is complete."""
