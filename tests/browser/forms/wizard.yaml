version: 1
name: wizard
fields:
  name: { required: true }
  password: { type: password, required: true }
  pet: { type: boolean }
  species: { required: true }
  nickname: {}
  comment: {}
validators:
  - { are: [name, comment], check: all_distinct, report_on: [name] }
conditions:
  - { when: { is: pet, check: checked }, show: [species] }
steps:
  - { name: you, title: About you, fields: [name, password, pet] }
  - { name: pet, title: Your pet, fields: [species] }
  - { name: more, title: More, fields: [nickname] }
