"""The pages' own tables, for `opilio table` and `opilio.table`.

A table is made by the very function that fills its panel, and read from what that gives. So its figures are the page's.
"""
