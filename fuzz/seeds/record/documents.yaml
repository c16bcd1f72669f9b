name: &n "ab"
home: { mail: a@é.org, site: !!str "http://a/" }
---
extra:
  - *n
  - >-
    folded
  - 0x1F
at: 2026-01-01T00:00Z
