"""Fault trees in files: YAML and Open-PSA MEF."""
