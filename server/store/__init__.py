"""The data folder: its tables, migrations and photos, and reading them. server.workflow holds the commands."""
