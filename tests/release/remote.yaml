# Every key of `remote`. This form is only loaded, so nothing is called.
version: 1
fields:
  coupon: { check: { remote: { url: "https://shop.example/coupons", method: POST, answer_bytes: 1000 } } }
  user:
    check:
      remote:
        url: "https://shop.example/users/{0}"
        method: GET
        headers: { Accept: application/json, X-Package: { env: CARGO_PKG_NAME } }
        valid_status: [404]
        invalid_status: [200]
  depot: { options: { from: [user], remote: { url: "https://shop.example/depots" }, debounce_ms: 200, retries: 1 } }
