//! From the JSON text of F(100) to a report.

use std::hint::black_box;

use garde::Validate;

use crate::common::{self, initial_value, name};
use crate::{peers, timing};

pub fn run() {
    let (form, schema) = (common::form(100), peers::json_schema(100));
    for (label, errors) in [("valid", 0), ("a tenth invalid", 10)] {
        let value = |index| if errors > 0 && index % 10 == 5 { "BAD!".into() } else { initial_value(index) };
        let entries: Vec<_> = (0..100).map(|index| format!(r#""{}":"{}""#, name(index), value(index))).collect();
        let json = format!("{{{}}}", entries.join(","));
        let [ours, jsonschema, garde] = timing::race([
            &mut || {
                assert_eq!(
                    form.check_json(black_box(&json)).now().map_or_else(|report| report.issues().len(), |_| 0),
                    errors
                )
            },
            &mut || assert_eq!(schema.iter_errors(&serde_json::from_str(black_box(&json)).unwrap()).count(), errors),
            &mut || {
                let record: peers::Record = serde_json::from_str(black_box(&json)).unwrap();
                assert_eq!(record.validate().map_or_else(|report| report.iter().count(), |()| 0), errors);
            },
        ])
        .map(|nanoseconds| nanoseconds / 1000.0);
        println!(
            "one-shot: {} bytes, {label}  {ours:.1} µs, jsonschema {jsonschema:.1} µs, garde {garde:.1} µs  {:.2}x jsonschema, {:.2}x garde",
            json.len(),
            ours / jsonschema,
            ours / garde
        );
    }
}
