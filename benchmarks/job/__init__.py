"""A worker's whole job: reading, analysing and storing a walk."""
