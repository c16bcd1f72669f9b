//! Random values for a field, as each author would write them.

use fastrand::Rng;
use mannerly::{Normalization, Value};
use serde_json::json;

use super::{chance, pick};
use crate::agreement::case::Client;
use crate::agreement::description::{Shape, Spec, Test};
use crate::agreement::live::PASSWORD;
use crate::agreement::translate::CODEC_GROUP;
use crate::agreement::uploads::upload;

const WORDS: [&str; 9] = ["x", "x", "y", "y", "X", " x ", "x  y", "Y\u{a0}", "x\u{200b}"];
const BLANKS: [&str; 5] = ["", "", "", "  ", "\u{200b}"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Author {
    /// Writes defaults, which may be untidy but are of the right type.
    Form,
    Host,
    HostOfReadonlyFields,
    Person(Client),
}

pub(super) struct Values<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) author: Author,
}

impl Values<'_> {
    /// Mostly a sound value, and otherwise a blank, null or faulty one.
    pub(super) fn any(&mut self, spec: &Spec) -> Value {
        let is_hosts_password = spec.shape == Shape::Password && !matches!(self.author, Author::Person(_));
        if self.author == Author::Form || is_hosts_password {
            return self.sound(spec);
        }
        match self.rng.u32(..100) {
            0..12 => self.blank(spec),
            12..24 if spec.nullable => Value::Null,
            24 => Value::Null,
            25..28 => self.faulty(spec),
            _ => self.sound(spec),
        }
    }

    /// A value of the field's type, which is likely to pass its own checks.
    pub(super) fn sound(&mut self, spec: &Spec) -> Value {
        if let Some(options) = spec.options.as_ref().filter(|_| spec.shape != Shape::Set) {
            let value = pick(self.rng, options.values());
            return if spec.shape == Shape::Decimal { self.decimal(value.as_str().unwrap()) } else { value };
        }
        match spec.shape {
            Shape::String if matches!(spec.check, Some(Test::Email)) => {
                pick(self.rng, &["a@b.org", "a@b.org", " A@b.org", "\u{200b}a@b.org"]).into()
            }
            Shape::String => pick(self.rng, &WORDS).into(),
            Shape::Text => pick(self.rng, &["x", "x\r\ny", " x  y\n"]).into(),
            // Nothing can give the host's password back to a client, and it has a copy only of those that it sent.
            Shape::Password if !matches!(self.author, Author::Person(_)) => Value::Absent,
            Shape::Password => pick(self.rng, &[PASSWORD, "s3cret"]).into(),
            Shape::Boolean => self.boolean(),
            Shape::Integer => self.integer(),
            Shape::Decimal => {
                let digits = pick(self.rng, &["0", "2", "0.5", "1.250", "1.50", "1200.5"]);
                self.decimal(digits)
            }
            Shape::Date => self.date(),
            Shape::Set => {
                let values = spec.options.as_ref().unwrap().values();
                Value::List((0..self.rng.usize(1..=3)).map(|_| pick(self.rng, values)).collect())
            }
            Shape::File if self.author == Author::Form => Value::Absent,
            Shape::File => upload(&spec.pattern, pick(self.rng, &["a.txt", "b.txt"])),
            Shape::Any => self.untyped(spec),
            Shape::OneOf => self.alternative(spec),
            Shape::Object => self.object(spec),
            Shape::List => self.list(spec),
        }
    }

    fn blank(&mut self, spec: &Spec) -> Value {
        match spec.shape {
            Shape::Object => json!({}).into(),
            Shape::List | Shape::Set => json!([]).into(),
            Shape::String | Shape::Text => pick(self.rng, &BLANKS).into(),
            Shape::Password => "".into(),
            _ if self.client().converters == "text" => pick(self.rng, &BLANKS).into(),
            _ => Value::Absent,
        }
    }

    fn faulty(&mut self, spec: &Spec) -> Value {
        match (self.author, spec.shape) {
            // What stands in place of a password is withheld like one, so it cannot be recovered.
            _ if spec.holds_a_password() => Value::Absent,
            (_, Shape::Object | Shape::List | Shape::String) => 5.into(),
            // The host's would be read anew through the client's converters, as documented.
            (Author::Person(_), _) => "1,2,x".into(),
            _ => Value::Absent,
        }
    }

    fn object(&mut self, spec: &Spec) -> Value {
        let mut entries = Vec::new();
        for member in &spec.inside {
            let value = match self.author {
                _ if member.compute.is_some() => continue,
                Author::Person(_) if member.readonly => continue,
                Author::HostOfReadonlyFields if !member.readonly && member.shape != Shape::Object => continue,
                Author::HostOfReadonlyFields if !member.readonly => without_empty(self.object(member)),
                _ if !chance(self.rng, if member.required { 80 } else { 60 }) => continue,
                _ => self.any(member),
            };
            entries.push((member.key(), value));
        }
        let object = Value::Map(entries.into_iter().collect());
        if self.author == Author::Form { without_empty(object) } else { object }
    }

    fn list(&mut self, spec: &Spec) -> Value {
        let mut items = Vec::new();
        for _ in 0..self.rng.usize(1..=2) {
            // JSON has no holes.
            items.extend(Some(self.any(&spec.inside[0])).filter(|item| !item.is_absent()));
        }
        if items.is_empty() && self.author == Author::Form {
            return Value::Absent;
        }
        let may_nest = matches!(self.author, Author::Person(_)) && spec.normalization == Normalization::Lax;
        while may_nest && spec.inside[0].shape != Shape::Set && !items.is_empty() && chance(self.rng, 25) {
            let nested = items.split_off(self.rng.usize(..items.len()));
            items.insert(0, nested.into());
        }
        items.into()
    }

    fn alternative(&mut self, spec: &Spec) -> Value {
        let alternative = &spec.inside[self.rng.usize(..spec.inside.len())];
        // A group's codecs do not reach inside a `one_of`.
        let author = if self.client().converters == CODEC_GROUP { Author::Person(Client::JSON) } else { self.author };
        let author = if author == Author::HostOfReadonlyFields { Author::Host } else { author };
        Values { rng: self.rng, author }.sound(alternative)
    }

    fn untyped(&mut self, spec: &Spec) -> Value {
        let values = [json!(" x "), json!(7), json!({ "k": " x", "l": "" }), json!(["x", ["", ["y"]], null])];
        // A list that is set as one row stays one row, which no record for a lax list can say.
        let choices = if spec.is_row() { &values[..3] } else { &values[..] };
        pick(self.rng, choices).into()
    }

    fn boolean(&mut self) -> Value {
        match self.client().converters {
            "text" => pick(self.rng, &["true", "No", "on", "0"]).into(),
            CODEC_GROUP => pick(self.rng, &["Y", "N"]).into(),
            _ => self.rng.bool().into(),
        }
    }

    fn integer(&mut self) -> Value {
        match self.client().converters {
            "text" => pick(self.rng, &["0", "1", " 2", "3", "1 200"]).into(),
            _ => pick(self.rng, &[0, 1, 2, 3, 1200]).into(),
        }
    }

    fn decimal(&mut self, digits: &str) -> Value {
        match self.client() {
            Client { converters: "text", locale: "de" | "fr" } => digits.replace('.', ",").into(),
            Client { converters: CODEC_GROUP, .. } => format!("{} ct", digits.parse::<f64>().unwrap() * 100.0).into(),
            _ => digits.into(),
        }
    }

    fn date(&mut self) -> Value {
        let local = match self.client() {
            Client { converters: "text", locale: "en-US" } => "03/04/2026",
            Client { converters: "text", .. } => "03.04.2026",
            _ => "2026-03-04",
        };
        pick(self.rng, &[local, "2026-12-31"]).into()
    }

    fn client(&self) -> Client {
        if let Author::Person(client) = self.author { client } else { Client::JSON }
    }
}

fn without_empty(object: Value) -> Value {
    if object.as_map().is_some_and(|entries| entries.is_empty()) { Value::Absent } else { object }
}
