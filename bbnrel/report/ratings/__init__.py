"""Reports of concordance, panels and evidence."""
