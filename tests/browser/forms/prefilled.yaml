version: 1
fields:
  contact: { type: object, required: true, default: { phone: "1" }, fields: { phone: {} } }
