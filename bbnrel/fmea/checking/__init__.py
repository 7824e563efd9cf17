"""Checking a worksheet as an auditor would."""
