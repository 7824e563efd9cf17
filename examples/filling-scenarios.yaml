# What-ifs on the invented plant of filling.yaml.
# Try: bbnrel scenario filling-scenarios.yaml
version: 1
model: filling.yaml
actions: filling-actions.csv
scenarios:
  - {name: second pump, apply: [Second pump]}
  - {name: slow boiler repairs, set: {target: boiler, mttr: 72}, budget: 12000}
  - name: pump repair
    sweep: {set: {target: pump, mttr: [3, 6, 24]}}
  - name: spending
    sweep: {budget: [12000, 20000, 55000]}
