"""Live matching: riders join drivers who are making their own trips."""
