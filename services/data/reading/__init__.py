"""From files as people save them to tables and polygons. Nothing here knows what a survey holds."""
