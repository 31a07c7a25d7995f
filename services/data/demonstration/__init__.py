"""A simulated survey on a real-looking Gulf, whose true totals are known."""
