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
    label: username-label
    required: true
    before: lowercase
    check: [{ length_at_least: 3 }, { length_at_most: 20 }]
  email: { label: email-label, required: true, check: email }
  password:
    type: password
    label: password-label
    required: true
    check:
      - length_at_least: 8
      - { length_at_least: 12, severity: warning, message: longer-is-safer }
  confirm: { type: password, label: confirm-label }
  kind:
    label: kind-label
    default: person
    options: [{ value: person, label: person }, { value: company, label: company }]
  vat: { label: vat-label, required: true, before: uppercase, check: { regexp: "^[A-Z]{2}[0-9A-Z]{8,12}$" } }
  terms: { type: boolean, label: terms-label, check: checked }

validators:
  - { are: [password, confirm], check: all_equal, report_on: [confirm] }

conditions:
  - { when: { is: kind, check: { equal_to: company } }, show: [vat] }

messages:
  en: |
    signup-title = Create your account
    username-label = Username
    email-label = Email address
    password-label = Password
    confirm-label = Repeat the password
    kind-label = Account for
    person = A person
    company = A company
    vat-label = VAT number
    terms-label = I accept the terms
    handle-letters = Start with a letter, and use only letters, digits and _
    longer-is-safer = { $expected } characters or more would be safer
  # Model-written.
  de: |
    signup-title = Konto anlegen
    username-label = Benutzername
    email-label = E-Mail-Adresse
    password-label = Passwort
    confirm-label = Passwort wiederholen
    kind-label = Konto für
    person = Eine Person
    company = Ein Unternehmen
    vat-label = USt-IdNr.
    terms-label = Ich akzeptiere die Bedingungen
    handle-letters = Beginnen Sie mit einem Buchstaben und verwenden Sie nur Buchstaben, Ziffern und _
    longer-is-safer = { $expected } Zeichen oder mehr wären sicherer
