version: 1
accept:
  - rule: rpn-wrong
    step: Closing
    mode: Cover bolt is loose
    effect: Cover comes off
    cause: Torque is set too low
    reason: A known slip
