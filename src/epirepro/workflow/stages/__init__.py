"""One module a stage, each with `run(spec)`. A job imports only its own."""
