"""Whether two formulas agree for all the parameters that a paper can mean."""
