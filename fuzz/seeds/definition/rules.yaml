version: 1
types:
  small: { extends: integer, check: { between: [0, 9] }, good: [0], bad: [-1] }
matches: { "c.#": small }
fields:
  a:
    type: list
    items: { type: object, fields: { a: &n { type: small, default: 1 }, b: { compute: { product: [a.+.a, b] } } } }
  b: { type: decimal, label: m, check: { or: [{ multiple_of: 0.5, debounce_ms: 9 }, { not: truthy, message: m }] } }
  c: { type: any, required_if: { is: b, check: not_empty } }
  d: *n
validators: [{ are: [b, d], check: ascending, report_on: [b] }]
conditions: [{ when: { any: [{ is: a.+.a, check: { less_than: 3 } }] }, hide: [c], reason: m }]
messages:
  en: |
    m = { $actual ->
       [one] a
      *[other] { NUMBER($actual) }
      }
