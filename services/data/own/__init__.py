"""The reader of a user's own survey: a table of tows, with whatever else lies beside it."""
