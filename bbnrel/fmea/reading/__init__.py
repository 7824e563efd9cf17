"""Reading an FMEA worksheet as it is."""
