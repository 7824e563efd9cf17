# What a failure of the brake hose costs, by its severity. The figures are invented.
version: 1
name: hose plant
harm: {1: 5, 5: 100, 8: 5000, 10: 2000000}
