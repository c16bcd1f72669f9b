use super::{Moment, MomentKind, Number, Value};

/// The type of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// One line of text.
    String,
    /// Text of several lines.
    Text,
    /// A secret, which is never cleaned, shown or stored.
    Password,
    /// `true` or `false`.
    Boolean,
    /// A whole number of 64 bits.
    Integer,
    /// An integer or a floating-point number.
    Number,
    /// An exact decimal of up to 28 digits, read from a string or a number and written as a string.
    Decimal,
    /// A day, with no time or zone.
    Date,
    /// A time of day.
    Time,
    /// An instant, with its offset.
    DateTime,
    /// Any value.
    Any,
    /// Named fields.
    Object,
    /// Rows of one shape.
    List,
    /// Values of one shape under any keys.
    Map,
    /// The first of several shapes that passes.
    OneOf,
}

impl Kind {
    #[cfg(any(test, feature = "definition"))]
    pub(crate) const ALL: [Self; 15] = [
        Self::String,
        Self::Text,
        Self::Password,
        Self::Boolean,
        Self::Integer,
        Self::Number,
        Self::Decimal,
        Self::Date,
        Self::Time,
        Self::DateTime,
        Self::Any,
        Self::Object,
        Self::List,
        Self::Map,
        Self::OneOf,
    ];

    /// The type's name in a definition file.
    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Text => "text",
            Self::Password => "password",
            Self::Boolean => "boolean",
            Self::Integer => "integer",
            Self::Number => "number",
            Self::Decimal => "decimal",
            Self::Date => "date",
            Self::Time => "time",
            Self::DateTime => "datetime",
            Self::Any => "any",
            Self::Object => "object",
            Self::List => "list",
            Self::Map => "map",
            Self::OneOf => "one_of",
        }
    }

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::String | Self::Text | Self::Password)
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Number | Self::Decimal)
    }

    pub(crate) fn moment(self) -> Option<MomentKind> {
        match self {
            Self::Date => Some(MomentKind::Date),
            Self::Time => Some(MomentKind::Time),
            Self::DateTime => Some(MomentKind::DateTime),
            _ => None,
        }
    }

    /// `value` as this type holds it, if it is of this type. Absent and null are of none.
    pub(crate) fn read(self, value: &Value) -> Option<Value> {
        let fits = match (self, value) {
            (_, Value::Absent | Value::Null) => false,
            (Self::Any | Self::OneOf, _) => true,
            (Self::Integer, Value::Number(number)) => return number.as_i64().map(Value::from),
            (Self::Number, Value::Number(number)) if number.is_decimal() => {
                return Some(number.as_i64().map_or(number.as_f64().into(), Value::from));
            }
            (Self::Number, Value::Number(number)) => number.is_finite(),
            (Self::Decimal, Value::Number(number)) => {
                return number.as_decimal().map(|exact| Number::from_decimal(exact).into());
            }
            (Self::Decimal, Value::Text(text)) => return Number::decimal(text).map(Value::from),
            (Self::Date | Self::Time | Self::DateTime, Value::Text(text)) => {
                return self.read(&Moment::parse(text)?.into());
            }
            (_, Value::Moment(moment)) => self.moment() == Some(moment.kind()),
            (_, Value::Text(_)) => self.is_text(),
            (Self::Boolean, Value::Bool(_))
            | (Self::List, Value::List(_))
            | (Self::Object | Self::Map, Value::Map(_)) => true,
            _ => false,
        };
        fits.then(|| value.clone())
    }
}
