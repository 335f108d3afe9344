"""Walks, and what was measured of them: summaries, long lists such as strides, findings and trends."""
