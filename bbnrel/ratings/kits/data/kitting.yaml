# The tables of KEMCA: A. C. Caputo, P. M. Pelagagge and P. Salini, "A criticality analysis of
# kitting processes" (2017). The wording, the cause codes and the measures are our own.

# Tables 1 and 6. A second distinguishing feature makes EA1 low. `code` is a cause of the machinery
# classifier: 3C for a required step left out, 3B for one done badly.
errors:
  EA1:
    name: A similar part is picked
    effect: Wrong part in the kit
    likelihood: high
    code: 3B
    measure: Scan the part against the pick list
  EB1:
    name: Processing is forgotten
    effect: Part unfit for use
    likelihood: low
    code: 3C
    measure: Stock the part ready processed
  EB2:
    name: The part is damaged in handling
    effect: Part unfit for use
    likelihood: medium
    code: 3B
    measure: Keep the part in protective packaging
  EB3:
    name: Processing is done wrongly
    effect: Part unfit for use
    likelihood: medium
    code: 3B
    measure: Process the part in a jig
  EC1:
    name: The part is put in the wrong place
    effect: Parts in the wrong place or order
    likelihood: medium
    code: 3B
    measure: Shape the slot to take only this part
  ED1:
    name: Counting is forgotten
    effect: Wrong number of parts
    likelihood: medium
    code: 3C
    measure: Make the picker confirm the quantity
  ED2:
    name: The parts are miscounted
    effect: Wrong number of parts
    likelihood: high
    code: 3B
    measure: Count by weight or stock counted bags
  EE1:
    name: The check is forgotten
    effect: A faulty kit is released
    likelihood: medium
    code: 3C
    measure: Release the kit only on a signed check
  EE2:
    name: The check misses the fault
    effect: A faulty kit is released
    likelihood: medium
    code: 3B
    measure: Check with a gauge or a camera

# Least likely first. `scores` is Table 7, for 1 to 9 errors; `rating` is the FMEA occurrence.
likelihoods:
  low: {probability: 1e-4, scores: [1, 1, 1, 1, 2, 2, 3, 3, 3], rating: 4}
  medium: {probability: 1e-3, scores: [4, 4, 5, 5, 6, 6, 6, 7, 7], rating: 6}
  high: {probability: 1e-2, scores: [7, 8, 8, 8, 9, 9, 10, 10, 10], rating: 7}
