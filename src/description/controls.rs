//! Which control suits a field, and what a browser should know about it.

use crate::expr::Builtin;
use crate::plan::{FieldPlan, Is, Plan, TemplateId};
use crate::spec::{Search, Widget};
use crate::value::{Kind, Text};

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

pub(super) fn widget(plan: &Plan, field: &FieldPlan) -> Widget {
    if let Some(chosen) = field.details.spec.look.widget {
        return chosen;
    }
    if field.is(Is::WITH_OPTIONS) {
        return widget_for_options(plan, field);
    }
    let may_be_required = field.is(Is::REQUIRED) || field.details.required_gate.is_some();
    match field.kind_of_one() {
        // "No" is an answer, which a box that was left alone does not give. A row without one would be dropped.
        Kind::Boolean if (may_be_required || field.is(Is::ROW)) && !field.is(Is::DEFAULTED) && !field.is_demanded() => {
            Widget::Radio
        }
        Kind::Boolean => Widget::Checkbox,
        Kind::Text | Kind::Map => Widget::TextArea,
        Kind::String | Kind::Password | Kind::Integer | Kind::Number | Kind::Decimal => Widget::Input,
        Kind::Date | Kind::Time | Kind::DateTime | Kind::Any | Kind::OneOf => Widget::Input,
        Kind::File => Widget::File,
        Kind::Object | Kind::Section => Widget::Group,
        Kind::List => Widget::Rows,
        Kind::Note => Widget::Note,
    }
}

fn widget_for_options(plan: &Plan, field: &FieldPlan) -> Widget {
    let count = field.fixed_options().map(|choices| choices.len());
    let is_in_grid = field
        .parent
        .map(|parent| &plan[parent])
        .is_some_and(|outer| outer.kind == Kind::Object && outer.details.spec.look.widget == Some(Widget::Table));
    let is_long = count.is_some_and(|count| count > Search::MOST_FOUND) && !is_in_grid;
    // Radio buttons cannot be cleared, so they suit only a field that is meant to have a value.
    let suits_radios = field.is(Is::REQUIRED | Is::DEFAULTED) && count.is_some_and(|count| count <= MOST_RADIOS);
    if field.has_search() || is_long {
        Widget::Combobox
    } else if field.is(Is::MULTIPLE) {
        Widget::Checkboxes
    } else if suits_radios || is_in_grid {
        Widget::Radio
    } else {
        Widget::Select
    }
}

pub(super) fn input_mode(field: &FieldPlan) -> Option<&'static str> {
    let has = |wanted: fn(&Builtin) -> bool| field.builtins().into_iter().any(wanted);
    let is_phone = match &field.details.spec.look.autocomplete {
        Some(tokens) => tokens.rsplit(' ').next().is_some_and(|token| token.starts_with("tel")),
        None => guessed_autocomplete(field) == Some("tel"),
    };
    match field.kind {
        Kind::Integer => Some("numeric"),
        Kind::Number | Kind::Decimal => Some("decimal"),
        _ if has(|builtin| matches!(builtin, Builtin::Email)) => Some("email"),
        _ if has(|builtin| matches!(builtin, Builtin::Url)) => Some("url"),
        _ => is_phone.then_some("tel"),
    }
}

pub(super) fn autocomplete(plan: &Plan, field: &FieldPlan) -> Option<Text> {
    if let Some(given) = &field.details.spec.look.autocomplete {
        return Some(given.clone());
    }
    // A row is about someone or something else.
    let guess = guessed_autocomplete(field).filter(|_| field.template == TemplateId::ROOT && field.is_one_answer());
    let passwords = || plan.fields.iter().filter(|field| field.kind == Kind::Password).count();
    guess.or_else(|| (field.kind == Kind::Password && passwords() > 1).then_some("new-password")).map(Text::from)
}

fn guessed_autocomplete(field: &FieldPlan) -> Option<&'static str> {
    let key = field.key.to_lowercase().replace(['_', '-'], "");
    AUTOCOMPLETE.iter().find(|(_, keys)| keys.contains(&key.as_str())).map(|(token, _)| *token)
}
