# Every immediate predicate, and every modifier.
version: 1
fields:
  truthy: { type: any, check: truthy }
  falsy: { type: any, check: falsy }
  empty: { type: any, check: empty }
  not_empty: { type: any, check: not_empty }
  checked: { type: boolean, check: checked }
  unchecked: { type: boolean, check: unchecked }
  not_null: { type: any, check: not_null }
  equal: { type: integer, check: [{ equal_to: 1 }, { not_equal_to: 2 }, { element_of: [1, 3] }] }
  typed: { type: any, check: { type_of: [string, boolean] } }
  low: { type: decimal, check: [{ less_than: 2.5 }, { at_most: 2.25 }, { multiple_of: 0.25 }] }
  high: { type: date, check: [{ greater_than: 2026-01-01 }, { at_least: 2026-02-01 }] }
  between: { type: number, check: [{ between: [1, 9] }, { number_set: natural }] }
  numeric: { check: numeric }
  length:
    check:
      - { length_of: 1, unit: graphemes }
      - { length_at_most: 1, unit: chars }
      - { length_at_least: 2, unit: utf16 }
      - { length_of: 4, unit: bytes }
  regexp: { check: { regexp: "^[a-z]+$", message: Letters only } }
  email: { check: { email: true, severity: warning } }
  url: { check: { url: true, severity: error } }
  list: { type: list, items: { type: integer }, check: [unique, all_distinct, ascending, { length_at_most: 2 }] }
  same: { type: list, items: {}, check: all_equal }
  keys: { type: map, values: {}, check: [{ required_keys: [a] }, { allowed_keys: [a, b] }] }
  schema: { type: any, check: { schema: { type: integer, maximum: 3 } } }
  and: { check: { and: [numeric, { length_of: 2 }], message: Two digits } }
  or: { check: { or: [email, url] } }
  not: { check: { not: { equal_to: admin } } }
  slow:
    check:
      - { numeric: true, debounce_ms: 1, timeout_ms: 60000, retries: 1, cache: false, concurrency_limit: 2 }
      - { length_of: 1, debounce_ms: 1, cache: { shared: true, ttl_ms: 1000 } }
      - { not_equal_to: no, debounce_ms: 1, circuit_breaker: { failures: 3, pause_ms: 100 } }
