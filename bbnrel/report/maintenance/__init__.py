"""Reports of logs and maintenance plans."""
