"""Reading a downtime log into stops."""
