//! The types of fields. To add one, give it a line in `kinds!`: each `match` that must decide for it names all
//! the kinds, so the compiler lists them. Its name for people goes in the message catalogs.

use super::{Moment, MomentKind, Number, Value};

macro_rules! kinds {
    ($($(#[$doc:meta])* $variant:ident: $name:literal, $family:expr;)*) => {
        /// The type of a field.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Kind {
            $($(#[$doc])* $variant,)*
        }

        impl Kind {
            #[cfg(any(test, feature = "definition"))]
            pub(crate) const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            /// The type's name in a definition file.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            #[inline]
            pub(crate) fn family(self) -> Family {
                match self {
                    $(Self::$variant => $family,)*
                }
            }
        }
    };
}

kinds! {
    /// One line of text.
    String: "string", Family::Text;
    /// Text of several lines.
    Text: "text", Family::Text;
    /// A secret, which is never cleaned, shown or stored.
    Password: "password", Family::Text;
    /// `true` or `false`.
    Boolean: "boolean", Family::Boolean;
    /// A whole number of 64 bits.
    Integer: "integer", Family::Number;
    /// An integer or a floating-point number.
    Number: "number", Family::Number;
    /// An exact decimal of up to 28 digits, read from a string or a number and written as a string.
    Decimal: "decimal", Family::Number;
    /// A day, with no time or zone.
    Date: "date", Family::Moment(MomentKind::Date);
    /// A time of day.
    Time: "time", Family::Moment(MomentKind::Time);
    /// An instant, with its offset.
    DateTime: "datetime", Family::Moment(MomentKind::DateTime);
    /// Any value.
    Any: "any", Family::Untyped;
    /// Named fields.
    Object: "object", Family::Object;
    /// Rows of one shape.
    List: "list", Family::List;
    /// Values of one shape under any keys.
    Map: "map", Family::Map;
    /// The first of several shapes that passes.
    OneOf: "one_of", Family::Untyped;
    /// An upload, as `{ id, name, size, type }`.
    File: "file", Family::Untyped;
    /// Words on the page, with no value.
    Note: "note", Family::Valueless;
    /// A titled group of fields, which adds nothing to their paths or to the data.
    Section: "section", Family::Valueless;
}

/// Kinds of one family hold the same sort of value, so rules can compare them with each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Text,
    Boolean,
    Number,
    Moment(MomentKind),
    /// Only the value tells.
    Untyped,
    Object,
    List,
    Map,
    /// It has a state, and is no part of the data.
    Valueless,
}

impl Kind {
    pub(crate) fn is_text(self) -> bool {
        self.family() == Family::Text
    }

    pub(crate) fn is_number(self) -> bool {
        self.family() == Family::Number
    }

    pub(crate) fn is_untyped(self) -> bool {
        self.family() == Family::Untyped
    }

    pub(crate) fn is_valueless(self) -> bool {
        self.family() == Family::Valueless
    }

    /// Whether the values of other fields are inside its own.
    pub(crate) fn is_container(self) -> bool {
        match self.family() {
            Family::Object | Family::List | Family::Map => true,
            Family::Text | Family::Boolean | Family::Number | Family::Moment(_) => false,
            Family::Untyped | Family::Valueless => false,
        }
    }

    pub(crate) fn moment(self) -> Option<MomentKind> {
        if let Family::Moment(moment) = self.family() { Some(moment) } else { None }
    }

    /// `value` as this type holds it, if it is of this type. Absent and null are of none.
    pub(crate) fn read(self, value: &Value) -> Option<Value> {
        let fits = match self {
            Self::String | Self::Text | Self::Password => value.as_str().is_some(),
            Self::Boolean => value.as_bool().is_some(),
            Self::Integer => return value.as_number()?.as_i64().map(Value::from),
            Self::Number => return read_number(value.as_number()?),
            Self::Decimal => return read_decimal(value).map(Value::from),
            Self::Date | Self::Time | Self::DateTime => {
                let moment = value.as_moment().cloned().or_else(|| Moment::parse(value.as_str()?))?;
                return (self.moment() == Some(moment.kind())).then(|| moment.into());
            }
            Self::Any | Self::OneOf => !value.is_absent() && !value.is_null(),
            Self::List => value.as_list().is_some(),
            Self::Object | Self::Map | Self::File => value.as_map().is_some(),
            Self::Note | Self::Section => false,
        };
        fits.then(|| value.clone())
    }
}

fn read_number(number: Number) -> Option<Value> {
    if number.is_decimal() {
        return Some(number.as_i64().map_or(number.as_f64().into(), Value::from));
    }
    number.is_finite().then(|| number.into())
}

fn read_decimal(value: &Value) -> Option<Number> {
    match value.as_number() {
        Some(number) => number.as_decimal().map(Number::from_decimal),
        None => Number::decimal(value.as_str()?),
    }
}
