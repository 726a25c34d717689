"""Live matching: riders join drivers who are making their own trips.

Start with `planning.py` and `sizing.py`, which chooses how many drive. `horizon.py` goes through the day and
calls `rounds` as trips are announced. `day.py` holds the cars' routes and tests whether a rider fits.
`safety_net` uses the same test to reseat a car pool.

It follows Keivan Ghoseiri, "Dynamic Rideshare Optimized Matching Problem" (dissertation, 2012).
"""
