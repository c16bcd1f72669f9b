version: 1
name: optional
fields:
  address:
    type: object
    fields:
      street: { required: true }
      gift: { type: boolean }
      floors: { type: list, items: { label: Floor } }
  news: { type: boolean, default: true }
  days: { type: list, items: { type: boolean, label: Day } }
  logins: { type: list, items: { type: object, label: Login, fields: { user: {}, secret: { type: password } } } }
  born: { type: date }
