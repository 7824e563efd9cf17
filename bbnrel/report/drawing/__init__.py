"""What all plots and drawings share."""
