"""The seeded generator of Alderbrook, the fictional sample town. Geometry is in metres east and north of its centre."""
