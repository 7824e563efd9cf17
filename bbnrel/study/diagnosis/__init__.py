"""Diagnosis: by the classes of cause after a failure, or from a complaint."""
