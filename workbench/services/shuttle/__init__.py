"""Staff shuttles: runs that serve one workplace and shift. docs/shuttles.md describes the methods."""
