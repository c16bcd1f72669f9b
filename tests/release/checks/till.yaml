version: 1
codecs:
  yes_no: { table: [[Y, true], [N, false]], in: [[Y, true]], out: [[false, N]] }
  cents: { number: { scale: 100, prefix: "~", suffix: " ct" }, in: [["~250 ct", 2.5]], out: [[1, "~100 ct"]] }
converters:
  till: { paid: yes_no, "prices.#": cents }
fields:
  paid: { type: boolean }
  prices: { type: map, values: { type: decimal } }
