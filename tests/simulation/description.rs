//! The simulation's own account of a form. The real form is built from it, and the oracle reads it.

use std::fmt;

use mannerly::{Limits, Value};

/// Fields are numbered in preorder. What acts on a field reads only fields that end before it, so there is no cycle.
#[derive(Default)]
pub(crate) struct Description {
    pub(crate) specs: Vec<Spec>,
    pub(crate) validators: Vec<Validator>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) steps: Vec<Vec<usize>>,
    pub(crate) limits: Limits,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Shape {
    #[default]
    String,
    Integer,
    Object,
    List,
    Map,
}

#[derive(Default)]
pub(crate) struct Spec {
    pub(crate) key: String,
    pub(crate) pattern: String,
    pub(crate) shape: Shape,
    pub(crate) parent: Option<usize>,
    /// An object's members in the order of declaration, or the item of a list or a map.
    pub(crate) inside: Vec<usize>,
    /// The items of the lists and maps that it is in, outermost first.
    pub(crate) rows: Vec<usize>,
    /// One past the last field inside it.
    pub(crate) end: usize,
    pub(crate) is_in_map: bool,
    pub(crate) required: bool,
    pub(crate) required_if: Option<Bound>,
    pub(crate) nullable: bool,
    pub(crate) readonly: bool,
    pub(crate) default: Value,
    pub(crate) checks: Vec<Test>,
    pub(crate) options: Option<Options>,
    pub(crate) compute: Option<Formula>,
}

/// A function of the host's. Its answer is a hash of its number and its input, so any other input shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Function {
    pub(crate) number: u64,
    pub(crate) slow: Option<Policy>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub(crate) debounces: bool,
    pub(crate) is_cached: bool,
    pub(crate) expires: bool,
}

#[derive(Debug)]
pub(crate) enum Test {
    /// Fails for one input in so many.
    Host(Function, u64),
    NotEmpty,
    AtMost(usize),
    OneOf(Vec<Value>),
    AllEqual,
    Not(Box<Test>),
    Warning(Box<Test>),
    And(Vec<Test>),
    Or(Vec<Test>),
}

#[derive(Debug)]
pub(crate) enum Bound {
    Are(Vec<usize>, Test),
    Any(Vec<Bound>),
    All(Vec<Bound>),
}

#[derive(Debug)]
pub(crate) struct Validator {
    pub(crate) bound: Bound,
    pub(crate) report_on: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effect {
    Hide,
    Show,
    Disable,
    Enable,
}

#[derive(Debug)]
pub(crate) struct Condition {
    pub(crate) when: Bound,
    pub(crate) effects: Vec<(Effect, usize)>,
}

#[derive(Debug)]
pub(crate) enum Options {
    Fixed(Vec<Value>),
    From(Vec<usize>, Function),
}

#[derive(Debug)]
pub(crate) enum Formula {
    Sum(Vec<usize>),
    Product(Vec<usize>),
    Count(usize),
    With(Vec<usize>, Function),
}

impl Description {
    /// The rows of the innermost of these fields, in each of which a rule on them runs.
    pub(crate) fn innermost(&self, fields: &[usize]) -> &[usize] {
        fields.iter().map(|field| &self.specs[*field].rows[..]).max_by_key(|rows| rows.len()).unwrap_or(&[])
    }

    pub(crate) fn contains(&self, outer: usize, inner: usize) -> bool {
        (outer..self.specs[outer].end).contains(&inner)
    }

    pub(crate) fn has_computed_within(&self, spec: usize) -> bool {
        self.specs[spec..self.specs[spec].end].iter().any(|inner| inner.compute.is_some())
    }
}

impl Spec {
    pub(crate) fn is_leaf(&self) -> bool {
        matches!(self.shape, Shape::String | Shape::Integer)
    }

    /// A leaf's value as rules and a submit see it.
    pub(crate) fn unless_dropped(&self, value: Value) -> Value {
        if value.as_str() == Some("") && self.drops_blank() { Value::Absent } else { value }
    }

    /// Whether `""` skips something, and so is left out of the value.
    pub(crate) fn drops_blank(&self) -> bool {
        self.options.is_some() || self.checks.iter().any(|check| !matches!(check, Test::NotEmpty))
    }
}

impl Test {
    /// Whether it looks past a list's length.
    pub(crate) fn reads_contents(&self) -> bool {
        match self {
            Self::Host(..) | Self::OneOf(_) | Self::AllEqual => true,
            Self::NotEmpty | Self::AtMost(_) => false,
            Self::Not(inner) | Self::Warning(inner) => inner.reads_contents(),
            Self::And(parts) | Self::Or(parts) => parts.iter().any(Self::reads_contents),
        }
    }
}

impl Bound {
    pub(crate) fn inputs(&self) -> Vec<usize> {
        match self {
            Self::Are(inputs, _) => inputs.clone(),
            Self::Any(branches) | Self::All(branches) => branches.iter().flat_map(Self::inputs).collect(),
        }
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, spec) in self.specs.iter().enumerate().skip(1) {
            write!(f, "{number} {} {:?}", spec.pattern, spec.shape)?;
            let flags = [(spec.required, "required"), (spec.nullable, "nullable"), (spec.readonly, "readonly")];
            flags.iter().filter(|(is_set, _)| *is_set).try_for_each(|(_, name)| write!(f, " {name}"))?;
            if !spec.default.is_absent() {
                write!(f, " default {:?}", spec.default)?;
            }
            spec.required_if.iter().try_for_each(|bound| write!(f, " required_if {bound:?}"))?;
            spec.checks.iter().try_for_each(|check| write!(f, " check {check:?}"))?;
            spec.options.iter().try_for_each(|options| write!(f, " options {options:?}"))?;
            spec.compute.iter().try_for_each(|formula| write!(f, " compute {formula:?}"))?;
            writeln!(f)?;
        }
        self.validators.iter().try_for_each(|validator| writeln!(f, "{validator:?}"))?;
        self.conditions.iter().try_for_each(|condition| writeln!(f, "{condition:?}"))?;
        write!(f, "steps {:?}, {:?}", self.steps, self.limits)
    }
}
