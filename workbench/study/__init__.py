"""Questions asked of plans, and the studies that hold them."""
