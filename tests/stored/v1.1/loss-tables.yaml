version: 1
name: our plant
harm: {1: 1, 10: 1e9}
index:
  severity: {1: 1, 10: 19683}
  occurrence: {1: 1, 10: 512}
  detection: {1: 0.1, 10: 1}
