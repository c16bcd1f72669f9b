//! What is declared of one field.

use std::sync::Arc;

use super::{Choice, FileRules, Look};
use crate::expr::{Expr, FunctionId, Prose};
use crate::input::Normalization;
use crate::value::{Kind, Text, Value};

#[derive(Clone, Debug)]
pub(crate) struct FieldSpec {
    pub(crate) kind: Kind,
    /// Whether compiling takes the kind from the expression in `compute`.
    pub(crate) infers_kind: bool,
    pub(crate) inside: Inside,
    pub(crate) named_type: Option<TypeSpec>,
    pub(crate) label: Option<Prose>,
    pub(crate) hint: Option<Prose>,
    /// That of a note.
    pub(crate) text: Option<Prose>,
    pub(crate) look: Look,
    pub(crate) required: bool,
    pub(crate) required_if: Option<Expr>,
    pub(crate) visible_if: Option<Expr>,
    pub(crate) nullable: bool,
    pub(crate) null_as: Value,
    /// A literal, or an expression that reads no field.
    pub(crate) default: Option<Expr>,
    pub(crate) rename: Option<Text>,
    pub(crate) rename_keys: Vec<(Text, Text)>,
    pub(crate) readonly: bool,
    pub(crate) normalization: Option<Normalization>,
    pub(crate) unknown_fields: Option<UnknownFields>,
    pub(crate) before: Vec<FunctionId>,
    pub(crate) after: Vec<FunctionId>,
    pub(crate) checks: Vec<Expr>,
    pub(crate) options: Option<Options>,
    /// The `visible_if` of fixed options, each with the option's position.
    pub(crate) option_conditions: Vec<(usize, Expr)>,
    /// Whether the value is a list of picks or of files. `kind` is then that of one.
    pub(crate) multiple: bool,
    pub(crate) file: FileRules,
    pub(crate) compute: Option<Expr>,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Inside {
    #[default]
    Nothing,
    Fields(Vec<(Text, FieldSpec)>),
    /// The rows of a list, or the values of a map.
    Items(Box<FieldSpec>),
    Alternatives(Vec<FieldSpec>),
}

#[derive(Clone, Debug)]
pub(crate) enum Options {
    Fixed(Arc<[Choice]>),
    /// A lookup of other fields.
    From(Expr),
    /// The same, for options that are too many to list. It is asked for those that match a query, or some picks.
    Search(Expr),
}

/// A named type. A built-in one has no check.
#[derive(Clone, Debug)]
pub(crate) struct TypeSpec {
    pub(crate) name: Text,
    pub(crate) kind: Kind,
    pub(crate) parent: Option<Arc<TypeSpec>>,
    /// Past the limit, `parent` is left out, so that nothing recurses deeply before the type is refused.
    pub(crate) ancestors: usize,
    pub(crate) check: Option<Expr>,
    pub(crate) good: Vec<Value>,
    pub(crate) bad: Vec<Value>,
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

impl FieldSpec {
    pub(crate) fn new(kind: Kind, inside: Inside) -> Self {
        Self {
            kind,
            infers_kind: false,
            inside,
            named_type: None,
            label: None,
            hint: None,
            text: None,
            look: Look::default(),
            required: false,
            required_if: None,
            visible_if: None,
            nullable: false,
            null_as: Value::Absent,
            default: None,
            rename: None,
            rename_keys: Vec::new(),
            readonly: false,
            normalization: None,
            unknown_fields: None,
            before: Vec::new(),
            after: Vec::new(),
            checks: Vec::new(),
            options: None,
            option_conditions: Vec::new(),
            multiple: false,
            file: FileRules::default(),
            compute: None,
        }
    }

    /// A field that takes any value, null too.
    pub(crate) fn open() -> Self {
        Self { nullable: true, ..Self::new(Kind::Any, Inside::Nothing) }
    }

    /// Adds the host's functions that it names, and that the fields inside it do.
    pub(crate) fn list_functions(&self, ids: &mut Vec<FunctionId>) {
        let lookup = self.options.as_ref().and_then(Options::lookup);
        let options = self.option_conditions.iter().map(|(_, condition)| condition).chain(lookup);
        let rules = [&self.required_if, &self.visible_if, &self.compute].into_iter().flatten();
        let types = self.named_type.iter().flat_map(TypeSpec::lineage).filter_map(|named| named.check.as_ref());
        ids.extend(rules.chain(&self.checks).chain(options).chain(types).flat_map(Expr::functions));
        ids.extend(self.before.iter().chain(&self.after));
        let inner: Vec<&Self> = match &self.inside {
            Inside::Nothing => Vec::new(),
            Inside::Fields(fields) => fields.iter().map(|(_, field)| field).collect(),
            Inside::Items(item) => vec![item],
            Inside::Alternatives(alternatives) => alternatives.iter().collect(),
        };
        for field in inner {
            field.list_functions(ids);
        }
    }
}

impl Options {
    pub(crate) fn lookup(&self) -> Option<&Expr> {
        match self {
            Self::Fixed(_) => None,
            Self::From(lookup) | Self::Search(lookup) => Some(lookup),
        }
    }
}

impl TypeSpec {
    pub(crate) const MOST_ANCESTORS: usize = 64;

    /// The type, and then its ancestors.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |named| named.parent.as_deref())
    }
}
