"""The dates of the planned jobs, as they fall due or as a crew can work them."""
