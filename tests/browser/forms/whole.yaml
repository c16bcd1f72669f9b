version: 1
title: Checks of a whole object
check: { schema: { properties: { code: { minLength: 3 } } } }
fields:
  code: {}
  home:
    type: object
    check: { schema: { properties: { zip: { minLength: 3 } } } }
    fields:
      zip: {}
