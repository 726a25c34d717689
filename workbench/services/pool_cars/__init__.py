"""Cars that staff borrow for errands: which to buy and where, and borrowers who give rides."""
