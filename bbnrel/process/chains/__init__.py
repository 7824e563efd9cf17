"""The chain network: cause → failure → effect → process."""
