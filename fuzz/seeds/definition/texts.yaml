version: 1
review: true
title: { text: "For { $who }", with: { who: a } }
fields:
  a: { default: x*, widget: textarea, prefix: £, width: 5 }
  s:
    type: section
    fields:
      b: { multiple: true, shuffle: true, default: [p], options: [p, { value: q, exclusive: true, visible_if: filled(a) }] }
      n: { type: note, text: { text: "1. **{ $a }**\n   * `{ $b }`\n{ $a }. [c](/{ $a })", with: { a: a, b: b } } }
  t: { type: list, widget: table, items: { type: object, fields: { r: { type: integer, widget: rating, check: { between: [1, 5] } } } } }
