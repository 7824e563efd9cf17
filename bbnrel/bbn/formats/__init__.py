"""Networks in files, and in other libraries."""
