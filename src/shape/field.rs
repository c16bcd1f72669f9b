use super::{Choice, Compute, NamedType};
use crate::input::{Normalization, Normalizer};
use crate::predicate::{Lookup, Predicate};
use crate::rule::Binding;
use crate::value::{Kind, Text, Value};

/// The specification of one field: its type, and what it must satisfy. A field is optional unless it says otherwise.
///
/// Its checks go in stages: decoding, type and null; then `required`; then options and `check`. Either of the first
/// two ends it with one issue, and a blank optional field skips the third.
///
/// ```
/// use mannerly::prelude::*;
///
/// let guests = Field::list(Field::object([
///     ("name", Field::string().label("Name").required()),
///     ("age", Field::integer().check(between(0, 120))),
/// ]))
/// .check(length_at_most(8));
/// ```
#[derive(Clone, Debug)]
pub struct Field {
    pub(crate) kind: Kind,
    pub(crate) inside: Inside,
    pub(crate) traits: Box<Traits>,
}

#[derive(Clone, Debug)]
pub(crate) enum Inside {
    Nothing,
    Fields(Vec<(Text, Field)>),
    Items(Box<Field>),
    Alternatives(Vec<Field>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Traits {
    pub(crate) named_type: Option<NamedType>,
    pub(crate) label: Option<Text>,
    pub(crate) hint: Option<Text>,
    pub(crate) required: bool,
    pub(crate) required_if: Option<Binding>,
    pub(crate) nullable: bool,
    pub(crate) null_as: Value,
    pub(crate) default: Value,
    pub(crate) rename: Option<Text>,
    pub(crate) rename_keys: Vec<(Text, Text)>,
    pub(crate) readonly: bool,
    pub(crate) normalization: Option<Normalization>,
    pub(crate) unknown_fields: Option<UnknownFields>,
    pub(crate) before: Option<Normalizer>,
    pub(crate) after: Option<Normalizer>,
    pub(crate) checks: Vec<Predicate>,
    pub(crate) options: Option<Options>,
    pub(crate) compute: Option<Compute>,
}

#[derive(Clone, Debug)]
pub(crate) enum Options {
    Fixed(std::sync::Arc<[Choice]>),
    From(Vec<Text>, Lookup),
}

/// What becomes of an object's keys that are not declared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnknownFields {
    /// They are left out of the submitted value.
    #[default]
    Drop,
    /// They are submitted as they came.
    Keep,
    /// Each is an `unknown_field` issue.
    Reject,
}

macro_rules! scalars {
    ($($(#[$doc:meta])* $name:ident => $kind:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name() -> Self {
            Self::of_kind(Kind::$kind)
        }
    )*};
}

/// # Types
impl Field {
    scalars! {
        /// One line of text.
        string => String;
        /// Text of several lines, which keeps its inner spacing.
        text => Text;
        /// A secret. It is never cleaned, and goes to the form's predicates and the submitted value alone.
        password => Password;
        /// `true` or `false`.
        boolean => Boolean;
        /// A whole number of 64 bits. `1.0` is one.
        integer => Integer;
        /// An integer or a floating-point number.
        number => Number;
        /// An exact decimal of up to 28 digits, read from a string or a number and written as a string.
        decimal => Decimal;
        /// A day, as `2026-12-31`.
        date => Date;
        /// A time of day, as `14:30` or `14:30:15`.
        time => Time;
        /// An instant with its offset, as `2026-12-31T14:30:00+01:00`.
        datetime => DateTime;
        /// Any value, as one field.
        any => Any;
    }

    /// Named fields. An optional object whose fields are all blank counts as absent, and they go unchecked.
    pub fn object(fields: impl IntoIterator<Item = (impl Into<Text>, Self)>) -> Self {
        Self::new(Kind::Object, Inside::Fields(fields.into_iter().map(|(key, field)| (key.into(), field)).collect()))
    }

    /// Rows with stable ids, each of the shape `item`.
    pub fn list(item: Self) -> Self {
        Self::new(Kind::List, Inside::Items(Box::new(item)))
    }

    /// Values of one shape under any keys, as one field.
    pub fn map(value: Self) -> Self {
        Self::new(Kind::Map, Inside::Items(Box::new(value)))
    }

    /// The first alternative that passes, which gives the value. Their checks must be immediate, nothing in them can
    /// be readonly, and paths in their rules start at the alternative.
    pub fn one_of(alternatives: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Kind::OneOf, Inside::Alternatives(alternatives.into_iter().collect()))
    }

    /// A field of a named type.
    pub fn of(named_type: NamedType) -> Self {
        let mut field = Self::of_kind(named_type.kind());
        field.traits.named_type = Some(named_type);
        field
    }

    /// A field of this kind that declares nothing inside.
    pub(crate) fn of_kind(kind: Kind) -> Self {
        match kind {
            Kind::List => Self::list(Self::any().nullable()),
            Kind::Map | Kind::Object => Self::map(Self::any().nullable()),
            Kind::OneOf => Self::any(),
            scalar => Self::new(scalar, Inside::Nothing),
        }
    }

    fn new(kind: Kind, inside: Inside) -> Self {
        Self { kind, inside, traits: Box::default() }
    }
}

/// # What it must satisfy
impl Field {
    /// Refuses absent, `""` and an empty list. `0` and `false` are answers.
    #[must_use]
    pub fn required(self) -> Self {
        self.with(|traits| traits.required = true)
    }

    /// Makes the field required while `binding` holds. Its paths start at the form's root.
    #[must_use]
    pub fn required_if(self, binding: Binding) -> Self {
        self.with(|traits| traits.required_if = Some(binding))
    }

    /// Allows null, which skips the options and checks.
    #[must_use]
    pub fn nullable(self) -> Self {
        self.with(|traits| traits.nullable = true)
    }

    /// Adds a check. Several are one `and`.
    #[must_use]
    pub fn check(self, predicate: impl Into<Predicate>) -> Self {
        self.with(|traits| traits.checks.push(predicate.into()))
    }

    /// Allows only these choices. Anything else is an `element_of` issue.
    #[must_use]
    pub fn options(self, choices: impl IntoIterator<Item = impl Into<Choice>>) -> Self {
        self.with(|traits| traits.options = Some(Options::Fixed(choices.into_iter().map(Into::into).collect())))
    }

    /// Allows only the choices that `lookup` gives for other fields, as a list of values or of [`Choice`]s.
    /// A pick that is no longer offered stays entered, and is an `element_of` issue.
    #[must_use]
    pub fn options_from(self, paths: impl IntoIterator<Item = impl AsRef<str>>, lookup: impl Into<Lookup>) -> Self {
        let paths = paths.into_iter().map(|path| path.as_ref().into()).collect();
        self.with(|traits| traits.options = Some(Options::From(paths, lookup.into())))
    }

    /// Lets only the host set the field and those inside. It is still validated and submitted.
    #[must_use]
    pub fn readonly(self) -> Self {
        self.with(|traits| traits.readonly = true)
    }

    /// Sets what becomes of undeclared keys, in this object and those inside.
    #[must_use]
    pub fn unknown_fields(self, policy: UnknownFields) -> Self {
        self.with(|traits| traits.unknown_fields = Some(policy))
    }
}

/// # Where its value comes from and goes
impl Field {
    /// Fills an absent value when an instance or a row is created, and in a one-shot check.
    /// Clearing the field does not refill it.
    #[must_use]
    pub fn default(self, value: impl Into<Value>) -> Self {
        self.with(|traits| traits.default = value.into())
    }

    /// Replaces null with `value`.
    #[must_use]
    pub fn null_as(self, value: impl Into<Value>) -> Self {
        self.with(|traits| traits.null_as = value.into())
    }

    /// Computes the value from other fields. Nobody can set it, and it is never dirty.
    #[must_use]
    pub fn compute(self, compute: Compute) -> Self {
        self.with(|traits| traits.compute = Some(compute))
    }

    /// Sets how this field and those inside are cleaned.
    #[must_use]
    pub fn normalize(self, mode: Normalization) -> Self {
        self.with(|traits| traits.normalization = Some(mode))
    }

    /// Adds a normalizer that runs after normalization and before validation.
    /// On an object or a list it runs when that is written whole, before the fields inside are cleaned.
    #[must_use]
    pub fn before(self, normalizer: Normalizer) -> Self {
        self.with(|traits| chain(&mut traits.before, normalizer))
    }

    /// Adds a normalizer that runs on the submitted value, which is not checked again. Not for a password.
    #[must_use]
    pub fn after(self, normalizer: Normalizer) -> Self {
        self.with(|traits| chain(&mut traits.after, normalizer))
    }

    /// Sets the field's key in the submitted value. Paths keep the entered name.
    #[must_use]
    pub fn rename(self, key: impl Into<Text>) -> Self {
        self.with(|traits| traits.rename = Some(key.into()))
    }

    /// Renames a map's keys in the submitted value, by pairs of the entered key and the submitted one.
    #[must_use]
    pub fn rename_keys(self, pairs: impl IntoIterator<Item = (impl Into<Text>, impl Into<Text>)>) -> Self {
        self.with(|traits| traits.rename_keys.extend(pairs.into_iter().map(|(from, to)| (from.into(), to.into()))))
    }
}

/// # What people read
impl Field {
    /// The field's name for people: text, or a message id.
    #[must_use]
    pub fn label(self, id_or_text: impl Into<Text>) -> Self {
        self.with(|traits| traits.label = Some(id_or_text.into()))
    }

    /// Help that stands beside the field: text, or a message id.
    #[must_use]
    pub fn hint(self, id_or_text: impl Into<Text>) -> Self {
        self.with(|traits| traits.hint = Some(id_or_text.into()))
    }

    fn with(mut self, change: impl FnOnce(&mut Traits)) -> Self {
        change(&mut self.traits);
        self
    }
}

fn chain(first: &mut Option<Normalizer>, next: Normalizer) {
    *first = Some(match first.take() {
        Some(first) => first.then(next),
        None => next,
    });
}
