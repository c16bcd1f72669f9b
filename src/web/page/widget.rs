//! Which control fits a field.

use crate::expr::{Builtin, Comparison, Expr, Op};
use crate::plan::{FieldPlan, Is};
use crate::spec::Options;
use crate::value::{Kind, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::web) enum Widget {
    Line,
    Lines,
    Checkbox,
    Radios,
    Select,
}

const MOST_RADIOS: usize = 4;

/// Keys that say what a browser may fill in, without their `_` and `-`.
const AUTOCOMPLETE: [(&str, &[&str]); 12] = [
    ("name", &["name", "fullname"]),
    ("given-name", &["firstname", "givenname"]),
    ("family-name", &["lastname", "familyname", "surname"]),
    ("username", &["username"]),
    ("email", &["email"]),
    ("tel", &["tel", "phone", "telephone"]),
    ("organization", &["company", "organization", "organisation"]),
    ("street-address", &["street", "streetaddress"]),
    ("address-level2", &["city", "town"]),
    ("postal-code", &["zip", "zipcode", "postcode", "postalcode"]),
    ("bday", &["birthday", "birthdate", "dateofbirth"]),
    ("current-password", &["currentpassword", "oldpassword"]),
];

impl Widget {
    pub(in crate::web) fn of(field: &FieldPlan) -> Self {
        // Radio buttons cannot be cleared, so they suit only a field that is meant to have a value.
        let has_value = field.is(Is::REQUIRED | Is::DEFAULTED);
        let is_required = field.is(Is::REQUIRED) || field.details.required_gate.is_some();
        match (&field.details.spec.options, field.kind) {
            (Some(Options::Fixed(choices)), _) if has_value && choices.len() <= MOST_RADIOS => Self::Radios,
            (Some(_), _) => Self::Select,
            // "No" is an answer, which a box that was left alone does not give. A row without one would be dropped.
            (None, Kind::Boolean)
                if (is_required || field.is(Is::ROW)) && !field.is(Is::DEFAULTED) && !is_demanded(field) =>
            {
                Self::Radios
            }
            (None, Kind::Boolean) => Self::Checkbox,
            (None, Kind::Text | Kind::Map) => Self::Lines,
            (None, Kind::String | Kind::Password | Kind::Integer | Kind::Number | Kind::Decimal) => Self::Line,
            (None, Kind::Date | Kind::Time | Kind::DateTime | Kind::Any | Kind::OneOf) => Self::Line,
            // The fields inside have the controls.
            (None, Kind::Object | Kind::List) => Self::Line,
        }
    }

    /// A value as this control holds it.
    pub(in crate::web) fn text(self, value: &Value) -> String {
        if value.is_null() && matches!(self, Self::Line | Self::Lines) { String::new() } else { value.to_plain() }
    }

    /// Whether text that spells a JSON object or array stands for one.
    pub(in crate::web) fn reads_json(field: &FieldPlan) -> bool {
        matches!(field.kind, Kind::Any | Kind::Map | Kind::OneOf)
    }
}

/// Whether a check refuses a blank, as `checked` does, though the field is not `required`.
pub(super) fn is_demanded(field: &FieldPlan) -> bool {
    field.details.check_when_blank.as_ref().is_some_and(|check| !check.warns())
}

/// Numbers are text inputs, because `type=number` hides what it cannot read and knows only one locale's marks.
pub(super) fn input_type(field: &FieldPlan) -> &'static str {
    match field.kind {
        Kind::Password => "password",
        Kind::Date => "date",
        Kind::Time => "time",
        Kind::DateTime => "datetime-local",
        Kind::String | Kind::Text | Kind::Boolean | Kind::Integer | Kind::Number | Kind::Decimal => "text",
        Kind::Any | Kind::OneOf | Kind::Object | Kind::List | Kind::Map => "text",
    }
}

pub(super) fn input_mode(field: &FieldPlan) -> Option<&'static str> {
    match field.kind {
        Kind::Integer => Some("numeric"),
        Kind::Number | Kind::Decimal => Some("decimal"),
        _ if has_check(field, &|builtin| matches!(builtin, Builtin::Email)) => Some("email"),
        _ if has_check(field, &|builtin| matches!(builtin, Builtin::Url)) => Some("url"),
        _ => (autocomplete(field) == Some("tel")).then_some("tel"),
    }
}

pub(super) fn may_be_negative(field: &FieldPlan) -> bool {
    let rules_it_out = |builtin: &Builtin| match builtin {
        Builtin::Between(least, _) | Builtin::Compare(Comparison::AtLeast | Comparison::GreaterThan, least) => {
            least.as_number().is_some_and(|least| least.as_f64() >= 0.0)
        }
        _ => false,
    };
    field.kind.is_number() && !has_check(field, &rules_it_out)
}

pub(super) fn autocomplete(field: &FieldPlan) -> Option<&'static str> {
    let key = field.key.to_lowercase().replace(['_', '-'], "");
    AUTOCOMPLETE.iter().find(|(_, keys)| keys.contains(&key.as_str())).map(|(token, _)| *token)
}

/// Whether a built-in that every value must pass is as `wanted`.
fn has_check(field: &FieldPlan, wanted: &dyn Fn(&Builtin) -> bool) -> bool {
    fn among(check: &Expr, wanted: &dyn Fn(&Builtin) -> bool) -> bool {
        let check = check.bare();
        match check.op() {
            Op::Builtin(builtin) => wanted(builtin),
            Op::And | Op::Typed(_) => check.args().iter().any(|part| among(part, wanted)),
            _ => false,
        }
    }
    field.check.as_ref().is_some_and(|check| among(check, wanted))
}
