version: 1
type: map
values: { type: integer }
rename_keys: { a: b }
