use super::{Compute, NamedType};
use crate::expr::{Expr, Prose, parse};
use crate::input::{Normalization, Normalizer};
use crate::predicate::{Code, Functions, Predicate};
use crate::rule::Binding;
use crate::spec::{FieldSpec, Inside, UnknownFields};
use crate::value::{Family, Kind, Text, Value};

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
    pub(crate) spec: Box<FieldSpec>,
    pub(crate) functions: Functions,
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
        /// An upload, as `{ id, name, size, type }`. It needs the feature `files`, and a store from `Setup::files`.
        file => File;
    }

    /// Named fields. An optional object whose fields are all blank counts as absent, and they go unchecked.
    pub fn object(fields: impl IntoIterator<Item = (impl Into<Text>, Self)>) -> Self {
        Self::of_fields(Kind::Object, fields)
    }

    /// A titled group that adds nothing to paths or to the data: its key and its fields' keys share the level around
    /// it. It takes a label, a hint and conditions. Its status and its visibility cover its fields.
    ///
    /// ```
    /// use mannerly::prelude::*;
    ///
    /// let billing = Field::section([
    ///     ("why", Field::note("We need this for the **invoice**.")),
    ///     ("vat", Field::string().required()),
    /// ]);
    /// let form = Form::builder().field("firm", Field::boolean()).field("billing", billing.visible_if(expr("firm")));
    /// let report = form.build()?.check(serde_json::json!({ "firm": true })).now().unwrap_err();
    /// assert_eq!(report.issues()[0].0.as_str(), "vat");
    /// # Ok::<(), mannerly::BuildError>(())
    /// ```
    pub fn section(fields: impl IntoIterator<Item = (impl Into<Text>, Self)>) -> Self {
        Self::of_fields(Kind::Section, fields)
    }

    /// Words on the page, in CommonMark. It has no value, and takes only conditions.
    pub fn note(id_or_text: impl Into<Prose>) -> Self {
        Self::of_kind(Kind::Note).with(|spec| spec.text = Some(id_or_text.into().markdown()))
    }

    fn of_fields(kind: Kind, fields: impl IntoIterator<Item = (impl Into<Text>, Self)>) -> Self {
        let mut functions = Functions::default();
        let fields = fields.into_iter().map(|(key, field)| (key.into(), field.into_spec(&mut functions))).collect();
        Self::new(kind, Inside::Fields(fields), functions)
    }

    /// Rows with stable ids, each of the shape `item`.
    pub fn list(item: Self) -> Self {
        Self::new(Kind::List, Inside::Items(item.spec), item.functions)
    }

    /// Values of one shape under any keys, as one field.
    pub fn map(value: Self) -> Self {
        Self::new(Kind::Map, Inside::Items(value.spec), value.functions)
    }

    /// The first alternative that passes, which gives the value. Their checks must be immediate, nothing in them can
    /// be readonly, and paths in their rules start at the alternative.
    pub fn one_of(alternatives: impl IntoIterator<Item = Self>) -> Self {
        let mut functions = Functions::default();
        let alternatives = alternatives.into_iter().map(|field| field.into_spec(&mut functions)).collect();
        Self::new(Kind::OneOf, Inside::Alternatives(alternatives), functions)
    }

    /// A field of a named type.
    pub fn of(named_type: NamedType) -> Self {
        let mut field = Self::of_kind(named_type.kind());
        field.set_named_type(named_type);
        field
    }

    /// A field that is computed by an expression, and has its type: `decimal` for any number.
    ///
    /// ```
    /// use mannerly::prelude::*;
    ///
    /// let form = Form::builder()
    ///     .field("price", Field::decimal())
    ///     .field("tax", Field::computed("round(price * 0.19, 2)"))
    ///     .build()?;
    /// let valid = form.check(serde_json::json!({ "price": "9.99" })).now()?;
    /// assert_eq!(valid.value().get("tax").to_string(), "1.90");
    /// # Ok::<(), mannerly::BoxError>(())
    /// ```
    pub fn computed(expression: &str) -> Self {
        Self::any().compute(Compute::expr(expression)).with(|spec| spec.infers_kind = true)
    }

    /// A field of this kind that declares nothing inside.
    pub(crate) fn of_kind(kind: Kind) -> Self {
        match kind.family() {
            Family::List => Self::list(Self::any().nullable()),
            Family::Map | Family::Object => Self::map(Self::any().nullable()),
            _ if kind == Kind::OneOf => Self::new(Kind::Any, Inside::Nothing, Functions::default()),
            Family::Text
            | Family::Boolean
            | Family::Number
            | Family::Moment(_)
            | Family::Untyped
            | Family::Valueless => Self::new(kind, Inside::Nothing, Functions::default()),
        }
    }

    pub(crate) fn set_named_type(&mut self, named_type: NamedType) {
        self.spec.named_type = Some(named_type.spec);
        self.functions.adopt(named_type.functions);
    }

    /// Its spec, with its code moved to the table of what it becomes part of.
    pub(crate) fn into_spec(self, functions: &mut Functions) -> FieldSpec {
        functions.adopt(self.functions);
        *self.spec
    }

    fn new(kind: Kind, inside: Inside, functions: Functions) -> Self {
        Self { spec: Box::new(FieldSpec::new(kind, inside)), functions }
    }
}

/// # What it must satisfy
impl Field {
    /// Refuses absent, `""` and an empty list. `0` and `false` are answers.
    #[must_use]
    pub fn required(self) -> Self {
        self.with(|spec| spec.required = true)
    }

    /// Makes the field required while `binding` holds. Its paths start at the form's root.
    #[must_use]
    pub fn required_if(self, binding: Binding) -> Self {
        self.using(binding.functions).with(|spec| spec.required_if = Some(binding.expr))
    }

    /// Hides the field while `binding` does not hold: short for a condition that [`show`](crate::Condition::show)s it.
    /// Its paths start at the form's root.
    #[must_use]
    pub fn visible_if(self, binding: Binding) -> Self {
        self.using(binding.functions).with(|spec| spec.visible_if = Some(binding.expr))
    }

    /// Allows null, which skips the options and checks.
    #[must_use]
    pub fn nullable(self) -> Self {
        self.with(|spec| spec.nullable = true)
    }

    /// Adds a check. Several are one `and`.
    #[must_use]
    pub fn check(self, predicate: impl Into<Predicate>) -> Self {
        let Predicate { expr, functions } = predicate.into();
        self.using(functions).with(|spec| spec.checks.push(expr))
    }

    /// Lets only the host set the field and those inside. It is still validated and submitted.
    #[must_use]
    pub fn readonly(self) -> Self {
        self.with(|spec| spec.readonly = true)
    }

    /// Sets what becomes of undeclared keys, in this object and those inside.
    #[must_use]
    pub fn unknown_fields(self, policy: UnknownFields) -> Self {
        self.with(|spec| spec.unknown_fields = Some(policy))
    }
}

/// # Where its value comes from and goes
impl Field {
    /// Fills an absent value when an instance or a row is created, and in a one-shot check.
    /// It is cleaned like an entered value. Clearing the field does not refill it.
    #[must_use]
    pub fn default(self, value: impl Into<Value>) -> Self {
        let value = value.into();
        self.with(|spec| spec.default = (!value.is_absent()).then(|| Expr::literal(value)))
    }

    /// Like [`default`](Self::default), by an expression that reads no field, such as `today() + days(1)`.
    /// It is evaluated once, when an instance opens or a check starts.
    #[must_use]
    pub fn default_from(self, expression: &str) -> Self {
        self.with(|spec| spec.default = Some(parse(expression)))
    }

    /// Replaces null with `value`.
    #[must_use]
    pub fn null_as(self, value: impl Into<Value>) -> Self {
        self.with(|spec| spec.null_as = value.into())
    }

    /// Computes the value from other fields. Nobody can set it, and it is never dirty.
    #[must_use]
    pub fn compute(self, compute: Compute) -> Self {
        self.using(compute.functions).with(|spec| spec.compute = Some(compute.expr))
    }

    /// Sets how this field and those inside are cleaned.
    #[must_use]
    pub fn normalize(self, mode: Normalization) -> Self {
        self.with(|spec| spec.normalization = Some(mode))
    }

    /// Adds a normalizer that runs after normalization and before validation.
    /// On an object or a list it runs when that is written whole, before the fields inside are cleaned.
    #[must_use]
    pub fn before(mut self, normalizer: Normalizer) -> Self {
        self.spec.before.push(self.functions.add(Code::Normalizer(normalizer)));
        self
    }

    /// Adds a normalizer that runs on the submitted value, which is not checked again. Not for a password.
    #[must_use]
    pub fn after(mut self, normalizer: Normalizer) -> Self {
        self.spec.after.push(self.functions.add(Code::Normalizer(normalizer)));
        self
    }

    /// Sets the field's key in the submitted value. Paths keep the entered name.
    #[must_use]
    pub fn rename(self, key: impl Into<Text>) -> Self {
        self.with(|spec| spec.rename = Some(key.into()))
    }

    /// Renames a map's keys in the submitted value, by pairs of the entered key and the submitted one.
    #[must_use]
    pub fn rename_keys(self, pairs: impl IntoIterator<Item = (impl Into<Text>, impl Into<Text>)>) -> Self {
        self.with(|spec| spec.rename_keys.extend(pairs.into_iter().map(|(from, to)| (from.into(), to.into()))))
    }
}

impl Field {
    pub(super) fn with(mut self, change: impl FnOnce(&mut FieldSpec)) -> Self {
        change(&mut self.spec);
        self
    }

    pub(super) fn using(mut self, functions: Functions) -> Self {
        self.functions.adopt(functions);
        self
    }
}
