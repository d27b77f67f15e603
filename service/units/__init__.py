"""Units: the things to build, each with an id for life."""
