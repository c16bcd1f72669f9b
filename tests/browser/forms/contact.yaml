version: 1
fields:
  contact: { type: object, required: true, fields: { phone: {}, pin: { type: password } } }
