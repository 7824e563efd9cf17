"""How often to maintain each asset."""
