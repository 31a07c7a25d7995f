"""The `opilio` command."""
