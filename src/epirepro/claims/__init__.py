"""Verdicts, diagnosis and the search for counterexamples."""
