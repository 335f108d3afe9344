"""What the lists of patients and the sites' figures read in place of every walk.

A trigger leaves a `StaleMark` with each change, and `keeping` makes that patient's rows again before they are read.
A release that changes what these rows hold marks every patient in a migration.
"""
