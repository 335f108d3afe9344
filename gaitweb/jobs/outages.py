class OutageError(Exception):
    """Something that a job needs is down, full or read-only. Waiting can mend it, and the job is not to blame."""
