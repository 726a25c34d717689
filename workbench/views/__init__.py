"""Maps, charts, tables and reports, written once for every service."""
