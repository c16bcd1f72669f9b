//! A form as plain data, which can be printed, shrunk and asked about.
//!
//! A new kind of binding is a variant of [`Bound`], and a new kind of computed value one of [`Formula`]. Make it in
//! `generate/rules.rs`; the compiler then points to `Bound::inputs` and to `translate.rs`.

use std::collections::BTreeMap;
use std::fmt;

use mannerly::{Normalization, Value};

use super::expression::Expression;

/// A field's path from the root, with `+` for each row.
pub(super) type Pattern = String;

#[derive(Clone)]
pub(super) struct Description {
    pub(super) root: Spec,
    pub(super) validators: Vec<Bound>,
    pub(super) conditions: Vec<Condition>,
}

/// One declared field.
#[derive(Clone, Default)]
pub(super) struct Spec {
    pub(super) pattern: Pattern,
    pub(super) shape: Shape,
    /// An object's members, a list's one row, or the alternatives of a `one_of`.
    pub(super) inside: Vec<Spec>,
    /// The mode that applies here, whether it is inherited or not.
    pub(super) normalization: Normalization,
    pub(super) required: bool,
    pub(super) required_if: Option<Bound>,
    pub(super) visible_if: Option<Bound>,
    pub(super) nullable: bool,
    /// Also true inside a readonly field.
    pub(super) readonly: bool,
    /// Whether its `before` is `lowercase`.
    pub(super) lowercases: bool,
    pub(super) default: Value,
    /// An expression that gives `default`, and is declared in its place.
    pub(super) default_from: Option<&'static str>,
    pub(super) check: Option<Test>,
    pub(super) options: Option<Options>,
    pub(super) compute: Option<Formula>,
    /// Whether it stands in a section, with a note. The section then has its `visible_if`.
    pub(super) is_in_section: bool,
    /// What its label quotes, and its note.
    pub(super) quote: Option<Expression>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Shape {
    #[default]
    String,
    Text,
    Password,
    Boolean,
    Integer,
    Decimal,
    Date,
    /// Of strings. It always has options.
    Set,
    File,
    Any,
    OneOf,
    Object,
    List,
}

#[derive(Clone, Debug)]
pub(super) enum Bound {
    Are(Vec<Pattern>, Test),
    Any(Vec<Bound>),
    All(Vec<Bound>),
    Holds(Expression),
    /// Only as a validator.
    ReportedOn(Box<Bound>, Pattern),
}

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Sum(Vec<Pattern>),
    Product(Vec<Pattern>),
    Count(Pattern),
    With(Vec<Pattern>, Function),
    Value(Expression),
    /// The same, where the field's type is not declared.
    Inferred(Expression),
}

#[derive(Clone, Debug)]
pub(super) enum Test {
    NotNull,
    NotEmpty,
    Empty,
    Truthy,
    Email,
    Unique,
    AllEqual,
    AllDistinct,
    EqualTo(Value),
    AtMost(i64),
    LengthAtMost(usize),
    Not(Box<Test>),
    /// Refuses one input in four.
    Host(Function),
}

/// A function of the host's, whose answer is a hash of its input.
#[derive(Clone, Copy, Debug)]
pub(super) struct Function {
    pub(super) salt: u8,
    pub(super) is_slow: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Options {
    Fixed(Vec<Value>),
    /// All but one of the values, which the function picks.
    From(Vec<Pattern>, Function, Vec<Value>),
    /// The same, by a search.
    Searched(Vec<Pattern>, Function, Vec<Value>),
    /// The first is offered only while the binding holds.
    Conditional(Bound, Vec<Value>),
}

impl Options {
    pub(super) fn values(&self) -> &[Value] {
        match self {
            Self::Fixed(values) | Self::Conditional(_, values) => values,
            Self::From(_, _, values) | Self::Searched(_, _, values) => values,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub(super) when: Bound,
    pub(super) effect: Effect,
    pub(super) target: Pattern,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Effect {
    Hide,
    Show,
    Disable,
    Enable,
}

impl Bound {
    pub(super) fn inputs(&self) -> Vec<&Pattern> {
        match self {
            Self::Are(inputs, _) => inputs.iter().collect(),
            Self::Any(branches) | Self::All(branches) => branches.iter().flat_map(Self::inputs).collect(),
            Self::Holds(expression) => expression.inputs(),
            Self::ReportedOn(bound, _) => bound.inputs(),
        }
    }
}

impl Description {
    /// Whether a condition, a `visible_if` or a `required_if` reads the field, one inside it or one around it.
    pub(super) fn is_read_by_a_condition(&self, spec: &Spec) -> bool {
        let mut bounds: Vec<&Bound> = self.conditions.iter().map(|condition| &condition.when).collect();
        bounds.extend(
            self.root.subtree().into_iter().flat_map(|field| field.required_if.iter().chain(&field.visible_if)),
        );
        bounds.extend(self.root.subtree().into_iter().filter_map(|field| match &field.options {
            Some(Options::Conditional(bound, _)) => Some(bound),
            _ => None,
        }));
        let mut inputs = bounds.into_iter().flat_map(Bound::inputs);
        inputs.any(|input| is_within(input, &spec.pattern) || is_within(&spec.pattern, input))
    }

    pub(super) fn may_disable_inside(&self, spec: &Spec) -> bool {
        let disables = |condition: &&Condition| matches!(condition.effect, Effect::Disable | Effect::Enable);
        self.conditions
            .iter()
            .filter(disables)
            .any(|Condition { target, .. }| *target != spec.pattern && is_within(target, &spec.pattern))
    }

    pub(super) fn has_a_validator_inside(&self, spec: &Spec) -> bool {
        self.validators.iter().any(|validator| validator.inputs().iter().all(|input| is_within(input, &spec.pattern)))
    }

    pub(super) fn has_a_default_around(&self, spec: &Spec) -> bool {
        let is_around = |outer: &Spec| outer.pattern != spec.pattern && is_within(&spec.pattern, &outer.pattern);
        self.root.subtree().into_iter().any(|outer| is_around(outer) && !outer.default.is_absent())
    }
}

impl Spec {
    pub(super) fn key(&self) -> &str {
        self.pattern.rsplit('.').next().unwrap()
    }

    pub(super) fn is_row(&self) -> bool {
        self.key() == "+"
    }

    pub(super) fn is_container(&self) -> bool {
        matches!(self.shape, Shape::Object | Shape::List)
    }

    pub(super) fn is_writable(&self) -> bool {
        !self.readonly && self.compute.is_none()
    }

    pub(super) fn holds_a_password(&self) -> bool {
        self.shape == Shape::Password || self.inside.iter().any(Self::holds_a_password)
    }

    /// All that a default could give the field: `outer`, its part of an object's default, laid over its own.
    pub(super) fn default_beneath(&self, outer: &Value) -> Value {
        laid_over(outer, &self.default)
    }

    /// The field and all inside it, in the order of declaration. A `one_of` is one field.
    pub(super) fn subtree(&self) -> Vec<&Self> {
        let mut fields = vec![self];
        if self.is_container() {
            fields.extend(self.inside.iter().flat_map(Self::subtree));
        }
        fields
    }

    /// The field that is at `position` in [`Self::subtree`].
    pub(super) fn nth_mut(&mut self, position: usize) -> &mut Self {
        if position == 0 {
            return self;
        }
        let mut left = position - 1;
        for inner in &mut self.inside {
            let size = inner.subtree().len();
            if left < size {
                return inner.nth_mut(left);
            }
            left -= size;
        }
        panic!("no field is at {position}");
    }
}

fn laid_over(upper: &Value, lower: &Value) -> Value {
    let (Value::Map(upper_entries), Value::Map(lower_entries)) = (upper, lower) else {
        return if upper.is_absent() { lower.clone() } else { upper.clone() };
    };
    let mut entries = BTreeMap::new();
    for (key, _) in upper_entries.iter().chain(lower_entries) {
        entries.insert(key.clone(), laid_over(upper_entries.get(key), lower_entries.get(key)));
    }
    entries.into()
}

/// Whether `path` is `outer`, or lies inside it.
pub(super) fn is_within(path: &str, outer: &str) -> bool {
    outer.is_empty() || path.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub(super) fn joined(path: &str, segment: impl fmt::Display) -> String {
    if path.is_empty() { segment.to_string() } else { format!("{path}.{segment}") }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for spec in self.root.subtree() {
            writeln!(f, "  {}: {spec}", if spec.pattern.is_empty() { "(root)" } else { &spec.pattern })?;
        }
        for validator in &self.validators {
            writeln!(f, "  validator {validator:?}")?;
        }
        for Condition { when, effect, target } in &self.conditions {
            writeln!(f, "  {effect:?} {target} when {when:?}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.shape)?;
        let flags = [
            (self.normalization == Normalization::Lax, "lax"),
            (self.normalization == Normalization::None, "none"),
            (self.required, "required"),
            (self.nullable, "nullable"),
            (self.readonly, "readonly"),
            (self.lowercases, "lowercase"),
            (self.is_in_section, "in a section"),
        ];
        for (is_set, name) in flags {
            if is_set {
                write!(f, " {name}")?;
            }
        }
        if !self.default.is_absent() {
            write!(f, " default {:?}", self.default)?;
        }
        if let Some(source) = self.default_from {
            write!(f, " from `{source}`")?;
        }
        if let Some(bound) = &self.visible_if {
            write!(f, " visible_if {bound:?}")?;
        }
        if let Some(bound) = &self.required_if {
            write!(f, " required_if {bound:?}")?;
        }
        if let Some(test) = &self.check {
            write!(f, " check {test:?}")?;
        }
        if let Some(options) = &self.options {
            write!(f, " options {options:?}")?;
        }
        if let Some(formula) = &self.compute {
            write!(f, " compute {formula:?}")?;
        }
        if let Some(quote) = &self.quote {
            write!(f, " quotes `{quote}`")?;
        }
        if self.shape == Shape::OneOf {
            for alternative in &self.inside {
                write!(f, " | {alternative}")?;
                for member in &alternative.inside {
                    write!(f, " ({}: {member})", member.key())?;
                }
            }
        }
        Ok(())
    }
}
