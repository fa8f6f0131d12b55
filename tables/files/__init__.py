"""The file formats: CSV, JSON, TOML and workbooks, as sheets of raw cells and back."""
