"""The REST routes that write. They extend the views of `gaitweb.api`, which cannot ask for an analysis."""
