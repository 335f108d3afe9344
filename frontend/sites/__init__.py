"""The forms that manage a site, and what the pages of its figures select and draw."""
