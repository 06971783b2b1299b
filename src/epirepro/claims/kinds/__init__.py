"""How each kind of claim is judged, one a module. `claims/judges.py` has the table of them."""
