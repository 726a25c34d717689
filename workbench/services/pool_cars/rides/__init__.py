"""Borrowers of pool cars who give rides to colleagues.

Start with `day.py` and `solve.py`. `accept.py` chooses the drivers; `insertion.py`, `listing.py` and `l_shaped.py`
route them; and `promises.py` sets each route's pickup times. `baselines.py` has the slower published methods.
"""
