version: 1
name: kinds
title: Every <kind> of field
fields:
  line: { hint: "<img src=x onerror=alert(1)>" }
  lines: { type: text }
  secret: { type: password }
  tick: { type: boolean }
  answer: { type: boolean, required: true }
  whole: { type: integer }
  number: { type: number }
  price: { type: decimal }
  day: { type: date }
  time: { type: time }
  instant: { type: datetime }
  size: { type: number, options: [0.5, 1.5, { value: 3, label: Large }] }
  colour: { options: [red, green], default: red }
  anything: { type: any }
  counts: { type: map, values: { type: integer } }
  plan: { readonly: true, default: basic }
  locked: { default: as given }
  "odd.key +1": { label: Odd key }
  action: {}
  address:
    type: object
    fields: { street: { required: true }, floor: { type: integer } }
conditions:
  - { when: { is: tick, check: checked }, disable: [locked], reason: Not while ticked }
