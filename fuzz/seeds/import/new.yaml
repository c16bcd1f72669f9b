$id: "https://example.org/s"
properties:
  a: { type: array, items: { $ref: "#n" }, minItems: 1, uniqueItems: true }
  b: { type: [string, "null"], pattern: '^\d(?=.)', format: date, default: x, title: B }
  c: { oneOf: [{ const: 1, title: One }, { enum: [a] }] }
required: [a]
if: { properties: { c: { const: 1 } } }
then: { required: [b] }
dependentRequired: { b: [c] }
$defs:
  n: { $anchor: n, properties: { a: { type: integer, multipleOf: 2 }, b: { $ref: "#/$defs/n" } }, unevaluatedProperties: false }
