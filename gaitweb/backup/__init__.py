"""Backing up, restoring and verifying the database together with the store: see docs/backup.md."""
