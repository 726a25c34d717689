"""A driverless fleet: vehicles from one depot chain shared mini routes through the day."""
