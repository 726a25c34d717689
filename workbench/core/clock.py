"""Times of day are whole seconds from midnight; they may pass a day or be negative."""

DAY = 86_400


def clock(seconds: int, *, with_seconds: bool = False) -> str:
    """Write a time as `07:30`, marking another day as in `06:00 (next day)`."""
    day, within = divmod(int(seconds), DAY)
    text = f"{within // 3600:02}:{within // 60 % 60:02}" + (f":{within % 60:02}" if with_seconds else "")
    return text + (" (next day)" if day > 0 else " (day before)" if day < 0 else "")
