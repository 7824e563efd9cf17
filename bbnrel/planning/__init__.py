"""The front door `plan`: what to do first, on any kind of model."""
