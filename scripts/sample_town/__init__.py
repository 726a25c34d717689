"""The seeded generator of Alderbrook, the fictional sample town. Positions are metres east and north of its centre."""
