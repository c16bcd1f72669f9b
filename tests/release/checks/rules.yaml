# Rules across fields, computed fields and steps, with YAML's anchors.
version: 1
fields:
  arrive: &day { type: date }
  leave: { <<: *day, label: Departure }
  email: {}
  phone: {}
  gift: { type: boolean }
  card: { required: true }
  invoice: {}
  wrapping: {}
  discount: { type: integer }
  items:
    type: list
    items:
      type: object
      fields:
        price: { type: decimal, required: true }
        quantity: { type: integer, default: 1 }
        cost: { compute: { product: [items.+.price, items.+.quantity] } }
        reason: { required: true }
  total: { compute: { sum: [items.+.cost] }, check: { at_most: 100 } }
  lines: { compute: { count: items } }
validators:
  - { are: [arrive, leave], check: ascending, report_on: [leave] }
  - any: [{ is: email, check: email }, { is: phone, check: not_empty }]
  - all: [{ is: email, check: { not_equal_to: root@example.org } }, { is: phone, check: { not_equal_to: "0" } }]
conditions:
  - { when: { is: gift, check: checked }, show: [card], hide: invoice, enable: [wrapping], disable: [discount] }
  - { when: { is: items.+.quantity, check: { greater_than: 9 } }, show: [items.+.reason], reason: So many }
steps:
  - { name: when, title: Your stay, fields: [arrive, leave] }
  - { name: who, fields: [email, phone] }
