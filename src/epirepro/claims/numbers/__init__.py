"""Why a printed number differs: the rounding of its inputs, or a slip in one of them."""
