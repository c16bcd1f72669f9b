# Try it: mannerly check examples/forms/signup.yaml examples/forms/signups.jsonl
version: 1
title: signup-title

types:
  handle:
    extends: string
    check: { regexp: "^[a-z][a-z0-9_]*$", message: handle-letters }
    good: [ada, grace_h]
    bad: [1ada, grace h]

fields:
  username:
    type: handle
    label: username
    required: true
    before: lowercase
    check: [{ length_at_least: 3 }, { length_at_most: 20 }]
  email: { label: email, required: true, check: email }
  password:
    type: password
    label: password
    required: true
    check:
      - length_at_least: 8
      - { length_at_least: 12, severity: warning, message: longer-is-safer }
  confirm: { type: password, label: confirm }
  kind:
    label: kind
    default: person
    options: [{ value: person, label: person }, { value: company, label: company }]
  vat: { label: vat, required: true, before: uppercase, check: { regexp: "^[A-Z]{2}[0-9A-Z]{8,12}$" } }
  terms: { type: boolean, label: terms, check: checked }

validators:
  - { are: [password, confirm], check: all_equal, report_on: [confirm] }

conditions:
  - { when: { is: kind, check: { equal_to: company } }, show: [vat] }

messages:
  en: |
    signup-title = Create your account
    username = Username
    email = Email address
    password = Password
    confirm = Repeat the password
    kind = Account for
    person = A person
    company = A company
    vat = VAT number
    terms = I accept the terms
    handle-letters = Start with a letter, and use only letters, digits and _
    longer-is-safer = { $expected } characters or more would be safer
  # Model-written.
  de: |
    signup-title = Konto anlegen
    username = Benutzername
    email = E-Mail-Adresse
    password = Passwort
    confirm = Passwort wiederholen
    kind = Konto für
    person = Eine Person
    company = Ein Unternehmen
    vat = USt-IdNr.
    terms = Ich akzeptiere die Bedingungen
    handle-letters = Beginnen Sie mit einem Buchstaben und verwenden Sie nur Buchstaben, Ziffern und _
    longer-is-safer = { $expected } Zeichen oder mehr wären sicherer
