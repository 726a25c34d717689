"""Which cars to buy, where to put them and which bookings to accept."""
