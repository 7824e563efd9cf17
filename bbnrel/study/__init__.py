"""The front door `analyze`: a worksheet with its actions, plans, stability and diagnosis."""
