"""How units move, as users set it and read it: the settings, the tasks' spread, and the outlook for a shift."""
