# The form of every draft. It also has each kind of `use`, which only a program can load.
version: 1
codecs:
  switch: { use: switch, in: [[ON, true]], out: [[false, OFF]] }
converters:
  panel: { paid: switch }
fields:
  title: { before: { use: shout }, check: { use: not_reserved } }
  slug: { compute: { use: slug, from: [title] } }
  note: {}
  pin: { type: password }
  price: { type: decimal }
  weight: { type: number }
  day: { type: date }
  opens: { type: time }
  sent: { type: datetime }
  paid: { type: boolean }
  a.b: { type: any }
  limit: { type: one_of, alternatives: [{ type: integer }, { options: [none] }] }
  country: { options: [CH, NO] }
  depot: { options: { use: depots, from: [country] } }
  address: { type: object, nullable: true, fields: { city: {}, zip: { type: integer } } }
  billing: { type: object, nullable: true, fields: { city: { required: true } } }
  tags: { type: list, nullable: true, items: {} }
  guests:
    type: list
    items:
      type: object
      fields:
        name: { required: true }
        age: { type: integer, default: 30 }
        seat: { readonly: true }
        bags: { type: list, items: { type: decimal } }
  luggage: { compute: { sum: [guests.+.bags.+] } }
  rooms: { type: map, values: { type: object, fields: { beds: { type: integer }, keys: { type: list, items: {} } } } }
