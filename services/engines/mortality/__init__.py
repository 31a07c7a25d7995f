"""Wade and others' (2003) natural mortality: remaining = exp(−M) × abundance − q × catch + d × side."""
