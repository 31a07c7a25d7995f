"""Reading and checking surveys, and the demonstration survey."""
