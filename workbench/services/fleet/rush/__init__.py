"""A whole city's rush hours: a bound on the vehicles, and a first plan, both from one linear relaxation.

Start with `relaxation.py`. `bound.py` makes a proof of it, and `dive.py` a plan.
"""
