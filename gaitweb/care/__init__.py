"""What is done about it: changes since baseline, alerts, plans, messages, clinical events and reviews."""
