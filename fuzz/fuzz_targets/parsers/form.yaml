version: 1
name: rich
codecs:
  switch: { table: [["ON", true], ["OFF", false]], in: [["ON", true]], out: [[false, "OFF"]] }
  share: { number: { scale: 100, suffix: "%" }, in: [["50%", 0.5]], out: [[0.25, "25%"]] }
converters:
  panel: { flag: switch, "rows.+.price": share, "extra.#": share }
fields:
  name: { required: true, before: lowercase, check: [{ length_at_least: 2 }, { regexp: "^a", debounce_ms: 50 }] }
  secret: { type: password, check: { length_at_least: 8, severity: warning } }
  owner: { readonly: true }
  kind: { options: [a, b], default: a }
  flag: { type: boolean }
  day: { type: date, check: { at_least: "2026-01-01" } }
  at: { type: datetime, nullable: true }
  extra: { type: any, normalize: lax }
  either: { type: one_of, alternatives: [{ type: integer }, { type: list, items: { type: time } }] }
  scores: { type: map, values: { type: number, check: { multiple_of: 0.5 } }, rename_keys: { a: b } }
  home:
    type: object
    unknown_fields: keep
    required_if: { is: flag, check: checked }
    fields:
      mail: { required: true, check: email }
      site: { check: url, rename: link }
  rows:
    type: list
    check: { length_at_most: 5 }
    items:
      type: object
      fields:
        id: { type: integer, readonly: true }
        name: { check: { not_equal_to: x, debounce_ms: 10 } }
        count: { type: integer, default: 1 }
        price: { type: decimal }
        cost: { compute: { product: [rows.+.count, rows.+.price] } }
        tags: { type: list, normalize: lax, check: unique, items: {} }
  meal:
    type: section
    visible_if: not flag
    fields:
      diet: { multiple: true, options: [x, { value: y, visible_if: "kind == 'b'" }, { value: z, exclusive: true }] }
      thanks: { type: note, text: { text: "* **{ $n }** `{ $d }` [a](/{ $n })", with: { n: name, d: diet } } }
  total: { compute: { sum: [rows.+.cost] }, check: { at_most: 1000 } }
validators:
  - { are: [name, secret], check: all_distinct, report_on: [secret] }
conditions:
  - { when: { is: kind, check: { equal_to: b } }, hide: [day], disable: [home] }
  - { when: { is: rows.+.count, check: { greater_than: 0, debounce_ms: 5 } }, show: [rows.+.price] }
steps:
  - { name: one, fields: [name, secret, owner, kind, flag, day, at, extra, either, scores, home] }
  - { name: two, fields: [rows, total] }
