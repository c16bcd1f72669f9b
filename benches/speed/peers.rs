//! F(100) as garde and JSON Schema can say it.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::json;

use crate::common::{PATTERN, name};

static LOWER_CASE: LazyLock<Regex> = LazyLock::new(|| Regex::new(PATTERN).unwrap());

fn differs_from(other: &str) -> impl FnOnce(&String, &()) -> garde::Result {
    move |value, ()| if value == other { Err(garde::Error::new("must differ")) } else { Ok(()) }
}

macro_rules! record {
    ($([$first:ident $second:ident $($rest:ident)*])*) => {
        #[derive(serde::Deserialize, garde::Validate)]
        pub struct Record {$(
            #[garde(length(min = 1, max = 64), pattern(LOWER_CASE))]
            $first: String,
            #[garde(length(min = 1, max = 64), pattern(LOWER_CASE), custom(differs_from(&self.$first)))]
            $second: String,
            $(#[garde(length(min = 1, max = 64), pattern(LOWER_CASE))] $rest: String,)*
        )*}

        impl Record {
            pub fn field_mut(&mut self, index: usize) -> &mut String {
                [$(&mut self.$first, &mut self.$second, $(&mut self.$rest,)*)*].into_iter().nth(index).unwrap()
            }
        }
    };
}

record! {
    [f0 f1 f2 f3 f4 f5 f6 f7 f8 f9]
    [f10 f11 f12 f13 f14 f15 f16 f17 f18 f19]
    [f20 f21 f22 f23 f24 f25 f26 f27 f28 f29]
    [f30 f31 f32 f33 f34 f35 f36 f37 f38 f39]
    [f40 f41 f42 f43 f44 f45 f46 f47 f48 f49]
    [f50 f51 f52 f53 f54 f55 f56 f57 f58 f59]
    [f60 f61 f62 f63 f64 f65 f66 f67 f68 f69]
    [f70 f71 f72 f73 f74 f75 f76 f77 f78 f79]
    [f80 f81 f82 f83 f84 f85 f86 f87 f88 f89]
    [f90 f91 f92 f93 f94 f95 f96 f97 f98 f99]
}

/// JSON Schema cannot compare two fields, so it has only the three checks of each.
pub fn json_schema(fields: usize) -> jsonschema::Validator {
    let field = json!({ "type": "string", "minLength": 1, "maxLength": 64, "pattern": PATTERN });
    let properties: serde_json::Map<_, _> = (0..fields).map(|index| (name(index), field.clone())).collect();
    let required: Vec<_> = (0..fields).map(name).collect();
    jsonschema::validator_for(&json!({ "type": "object", "properties": properties, "required": required })).unwrap()
}
