"""Line balancing: which station does which task. Pure: no files, database or web."""
