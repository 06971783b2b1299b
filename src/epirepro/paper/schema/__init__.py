"""The keys of a paper file, as pydantic models. The JSON Schema for editors comes from them."""
