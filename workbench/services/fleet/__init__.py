"""A driverless fleet: vehicles from one depot chain shared mini routes through the day.

Start with `solve.py`, then `routes.py` for what a mini route is. `lanes.py` runs `search` beside `bounds`, helped
in a large case by `rush`, and `assemble.py` timetables and verifies the best plan.

The problem and the exact model follow Mohd. Hafiz Hasan and Pascal Van Hentenryck, "Commuting with Autonomous
Vehicles: A Branch and Cut Algorithm with Redundant Modeling".
"""
