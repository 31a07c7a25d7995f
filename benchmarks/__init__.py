"""The speed table that `make bench` prints."""
