"""Find a log's columns where their headers are unknown: by their cells, and by single words."""
