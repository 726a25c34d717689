"""Borrowers of pool cars who give rides to colleagues."""
