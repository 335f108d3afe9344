"""Keeping the records in order: enrolling and finding patients, and uploading, correcting and downloading walks."""
