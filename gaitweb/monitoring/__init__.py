"""How the installation is doing, for Prometheus and for the operator. It reads no patient's data."""
