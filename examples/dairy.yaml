# An invented plant. Times are in hours.
name: Dairy
# One fitter, who takes failed blocks in the order below.
crews: 1
blocks:
  pasteuriser: {mttf: 3000, mttr: 20}
  pump_a: {mttf: 1500, mttr: 16}
  pump_b: {mttf: 1500, mttr: 16}
  big_filler: {mttf: 400, mttr: 7, capacity: 0.7}
  small_filler: {mttf: 250, mttr: 5, capacity: 0.4}
  palletiser: {mttf: 900, mttr: 4}
groups:
  pumps: {standby: [pump_a, pump_b], switch: 0.98}
system:
  series: [pasteuriser, pumps, {parallel: [big_filler, small_filler]}, palletiser]
