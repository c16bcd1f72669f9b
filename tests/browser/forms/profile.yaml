version: 1
name: profile
title: Your profile
fields:
  username:
    required: true
    hint: Three letters or more
    check:
      - length_at_least: 3
      - { remote: { url: "SERVICE/free" }, debounce_ms: 50, timeout_ms: 60000, message: That name is taken }
  city: { default: Oslo }
  motto:
    check: { length_at_most: 10, severity: warning, message: Short ones are best }
  password: { type: password }
  age: { type: integer, check: { at_least: 0 } }
  company: { type: boolean }
  vat: { label: VAT number, required: true }
  guests:
    type: list
    items:
      type: object
      label: Guest
      fields:
        name: { required: true }
        tags: { type: list, items: { label: Tag } }
conditions:
  - { when: { is: company, check: checked }, show: [vat], reason: Companies need one }
