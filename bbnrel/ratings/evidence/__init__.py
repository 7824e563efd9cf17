"""Ratings from columns of evidence: the `rate` command."""
