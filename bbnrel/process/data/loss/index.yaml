# The factors of the loss index. A row's loss is the product of its three. To use others, put an
# `index` like this one in a file of rating tables. Ratings on another scale are stretched to 1-10.
version: 1
index:
  # Each point doubles the harm.
  severity: {1: 1, 2: 2, 3: 4, 4: 8, 5: 16, 6: 32, 7: 64, 8: 128, 9: 256, 10: 512}
  # Each point doubles the frequency, about as in Noè's P table.
  occurrence: {1: 1, 2: 2, 3: 4, 4: 8, 5: 16, 6: 32, 7: 64, 8: 128, 9: 256, 10: 512}
  # The part of the failures that the controls miss.
  detection: {1: 0.1, 2: 0.2, 3: 0.3, 4: 0.4, 5: 0.5, 6: 0.6, 7: 0.7, 8: 0.8, 9: 0.9, 10: 1}
