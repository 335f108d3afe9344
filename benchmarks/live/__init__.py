"""Live streams: how many walkers a server carries, and what an hour of one costs."""
