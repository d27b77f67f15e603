"""Place a shift's units, which differ by more than their model: in options, due times and earliest starts."""
