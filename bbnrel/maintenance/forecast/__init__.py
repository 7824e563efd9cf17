"""The failures and downtime to expect, from a log or from lives."""
