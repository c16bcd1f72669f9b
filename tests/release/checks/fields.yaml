# Every type, and every key of a field.
version: 1
name: fields
title: title
normalize: strict
unknown_fields: reject
check: { required_keys: [name] }
types:
  port: { extends: integer, check: { between: [1, 65535] }, good: [443], bad: [0] }
  user_port: { extends: port, check: { at_least: 1024 }, good: [8080], bad: [80] }
matches: { "services.#.port": port, "services.+.enabled": [boolean] }
fields:
  name: { type: string, label: name, hint: As in your passport, required: true, before: nfc }
  story: { type: text }
  pin: { type: password, check: { length_at_least: 4, message: pin-short } }
  agreed: { type: boolean, default: false }
  weight: { type: number, nullable: true }
  seats: { type: integer, null_as: 1 }
  price: { type: decimal }
  day: { type: date }
  opens: { type: time }
  sent: { type: datetime }
  services: { type: any }
  admin: { type: user_port }
  plan: { readonly: true, default: free }
  size: { options: [S, { value: L, label: Large }] }
  code: { rename: voucher, before: [null_to_absent, lowercase], after: uppercase }
  vat: { required_if: { is: agreed, check: checked } }
  address: { type: object, unknown_fields: keep, fields: { city: { required: true } } }
  extra: { type: object, unknown_fields: drop, normalize: none, fields: { raw: {} } }
  tags: { type: list, normalize: lax, items: {} }
  rooms: { type: map, values: { type: integer }, rename_keys: { loft: attic } }
  limit: { type: one_of, alternatives: [{ type: integer }, { options: [none] }] }
messages:
  en: |
    title = Everything
    name = Name
    pin-short = Use { $expected } digits
    required = Please fill this in
  de: { file: de.ftl }
