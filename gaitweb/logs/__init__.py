"""One line an event, with the request and the job that it belongs to, and without patient data."""
