"""The HTML report, the supplements and provenance, written from stored results."""
