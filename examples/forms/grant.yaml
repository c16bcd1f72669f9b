# A grant application, with steps, sets, notes, a search, a table, uploads and a review.
#   mannerly serve examples/forms/grant.yaml --files uploads --out grants.jsonl
version: 1
title: Apply for a community grant
review: true

fields:
  welcome:
    type: note
    text: |
      Grants of **£500 to £10,000** go to projects that local people run themselves.

      You will need your budget, and a project plan as a PDF. See [how we decide](https://example.org/grants).

  group: { label: Name of your group, required: true, autocomplete: organization, check: { length_at_most: 80 } }
  kind:
    label: What kind of group is it?
    required: true
    options:
      - { value: charity, label: Charity }
      - { value: club, label: Club }
      - { value: informal, label: Neighbours }
  charity_number:
    required: true
    visible_if: kind == 'charity'
    hint: 6 to 8 digits
    width: 10
    check: { regexp: "^[0-9]{6,8}$", message: Enter 6 to 8 digits }
  town:
    label: Nearest town
    required: true
    widget: combobox
    placeholder: Start to type
    options: [Aberdare, Abergavenny, Aberystwyth, Bangor, Barry, Brecon, Bridgend, Caernarfon, Caerphilly, Cardiff,
      Carmarthen, Chepstow, Conwy, Dolgellau, Fishguard, Holyhead, Llandudno, Llanelli, Machynlleth, Merthyr Tydfil,
      Monmouth, Neath, Newport, Newtown, Pembroke, Pontypŵl, Pontypridd, Rhyl, Swansea, Tenby, Tŷ Croes, Wrexham]

  contact:
    type: section
    label: Contact
    fields:
      name: { label: Full name, required: true }
      email: { label: Email address, required: true, check: email }
      phone: { hint: Only if you would like a call, width: 16 }
      updates: { type: boolean, label: Tell me about later rounds, widget: switch, default: false }

  summary:
    type: text
    label: { text: "What will { $group } do?", with: { group: "group ?? 'your group'" } }
    required: true
    check: { length_at_most: 300 }
  themes:
    label: What is it about?
    hint: Choose up to three
    required: true
    multiple: true
    shuffle: true
    check: { length_at_most: 3 }
    options:
      - { value: arts, label: Arts and culture }
      - { value: nature, label: Nature }
      - { value: sport, label: Sport }
      - { value: youth, label: Young people }
      - { value: none, label: None of these, exclusive: true }
  main_theme:
    label: Which matters most?
    required: true
    visible_if: length(themes) > 1
    options:
      - { value: arts, label: Arts and culture, visible_if: "'arts' in themes" }
      - { value: nature, label: Nature, visible_if: "'nature' in themes" }
      - { value: sport, label: Sport, visible_if: "'sport' in themes" }
      - { value: youth, label: Young people, visible_if: "'youth' in themes" }
  benefit:
    type: object
    label: How much will it help?
    widget: table
    fields:
      children: { options: &amounts [Not at all, A little, A lot] }
      older_people: { options: *amounts }
  readiness:
    type: integer
    label: How ready are you to start?
    hint: From 1, only an idea, to 5, next week
    widget: rating
    check: { between: [1, 5] }

  costs:
    type: list
    label: What will you spend it on?
    widget: table
    required: true
    default: [{}]
    items:
      type: object
      label: Cost
      fields:
        item: { required: true }
        amount: { type: decimal, required: true, prefix: £, width: 7, check: { greater_than: 0 } }
  own_share:
    type: integer
    label: How much can you raise yourselves?
    widget: slider
    suffix: "%"
    width: 3
    default: 0
    check: [{ between: [0, 50] }, { multiple_of: 5 }]
  request:
    label: You are asking for
    prefix: £
    width: 10
    compute: round(sum(costs.+.amount) * (100 - (own_share ?? 0)) / 100, 2)
  panel:
    type: note
    visible_if: request > 5000
    text:
      text: "> A request of **£{ $request }** goes to the full panel, which meets once a quarter."
      with: { request: request }
  plan: { type: file, label: Project plan, required: true, accept: application/pdf, max_bytes: 5242880 }
  photos: { type: file, label: Photos of the place, multiple: true, accept: [image/jpeg, image/png], check: { length_at_most: 4 } }
  terms:
    type: boolean
    label: { text: "I accept the [terms of the grant](https://example.org/grants/terms)", markdown: true }
    check: checked
  round: { widget: hidden, readonly: true, default: spring }

validators:
  - assert: request >= 500 and request <= 10000
    report_on: costs
    message: { text: "We give £500 to £10,000, and this comes to £{ $request }", with: { request: request } }

steps:
  - { name: group, title: Your group, fields: [welcome, group, kind, charity_number, town, contact] }
  - { name: project, title: The project, fields: [summary, themes, main_theme, benefit, readiness] }
  - { name: budget, title: Budget and plan, fields: [costs, own_share, request, panel, plan, photos, terms] }
