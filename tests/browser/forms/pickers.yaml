version: 1
fields:
  owner:
    required: true
    options: { search: { remote: { url: SERVICE } } }
  watchers:
    multiple: true
    default: [p7]
    options: { search: { remote: { url: SERVICE } } }
  sizes: { type: integer, multiple: true, widget: select, options: [1, 2, 3] }
  rows:
    type: list
    default: [{}]
    items:
      type: object
      fields:
        who: {}
        greeting: { type: note, text: { text: "Hello, **{ $who }**", with: { who: rows.+.who } } }
        tags: { multiple: true, options: [a, b, { value: c, visible_if: "rows.+.who == 'Cy'" }] }
        letter: { type: file, accept: text/plain, max_bytes: 100 }
