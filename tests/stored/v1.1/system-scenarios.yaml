version: 1
model: system-diagram.yaml
actions: system-actions.csv
scenarios:
  - {name: second pump, apply: [Second pump]}
  - {name: this year, budget: 12000}
  - {name: quick repair, sweep: {set: {target: pump, mttr: [6]}}}
