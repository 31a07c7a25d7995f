"""The reader of the snow crab survey files of Fisheries and Oceans Canada."""
