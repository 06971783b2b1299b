"""The equations in symbols and as numbers, with their structure: noises, forcing, strains and conserved totals."""
