"""Car pools with a guaranteed ride home."""
