"""The mathematics: arrays in, frozen results out. No files, no Dash, no cache."""
