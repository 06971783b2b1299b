"""Whether paths can leave a region."""
