version: 1
title: Book a table
type: object
unknown_fields: reject
fields:
  name:
    label: Name
    hint: Who books
    type: string
    required: true
    check: [{ length_at_most: 6, unit: chars }, { regexp: '^[A-Z]' }]
  day: { type: date, required: true }
  seats: { type: integer, default: 2, check: [{ at_least: 1 }, { less_than: 9 }] }
  tip: { type: number, check: { multiple_of: 0.5 } }
  pay: { type: string, options: [cash, invoice] }
  email: { type: string, required_if: { is: pay, check: { equal_to: invoice } }, check: email }
  code: { type: string, check: { schema: { not: { const: TEST } } } }
  guests:
    type: list
    check: { length_at_most: 2 }
    items:
      type: object
      unknown_fields: keep
      fields:
        name: { type: string, required: true, check: { length_at_least: 1, unit: chars } }
        age: { type: integer, nullable: true }
  notes: { type: map, values: { type: boolean } }
  table:
    type: any
    normalize: none
    check: { schema: { anyOf: [{ type: integer }, { type: string, maxLength: 2 }] } }
