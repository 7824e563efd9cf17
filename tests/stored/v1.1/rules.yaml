# A plant's rule file for `bbnrel check --rules rules.yaml`. It is invented.
version: 1
off: [cause-blames-operator]
accept:
  - rule: critical-no-action
    mode: Guard is left off
    reason: The new coupling needs no guard, and replaces this one in June.
    until: 2027-06-30
