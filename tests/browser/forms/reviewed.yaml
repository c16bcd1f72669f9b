version: 1
review: true
fields:
  billing: { type: section, label: Billing, fields: { day: { type: date, default: "2026-03-04" } } }
  guests:
    type: list
    widget: table
    default: [{}]
    items: { type: object, fields: { name: { default: Ada }, from: { type: date }, to: { type: date }, scan: { type: file } } }
  share: { type: integer, widget: slider, check: [{ between: [1, 50] }, { multiple_of: 5 }] }
  source: { widget: hidden, required_if: share == 50 }
