//! A form as plain data: its fields, rules and layout, with the host's code only by id.
//!
//! The builder, and so definition files and imports, make a [`Spec`]. Compiling checks it and makes a plan.

mod choice;
mod condition;
mod field;
mod file;
mod limits;
mod look;
mod search;
mod step;

pub use self::choice::Choice;
pub use self::condition::Visibility;
pub(crate) use self::condition::{ConditionSpec, Effect};
pub use self::field::UnknownFields;
pub(crate) use self::field::{FieldSpec, Inside, Options, TypeSpec};
#[cfg(feature = "files")]
pub(crate) use self::file::FileId;
pub(crate) use self::file::FileRules;
#[cfg(feature = "web")]
pub(crate) use self::file::size_for_people;
pub use self::limits::Limits;
pub(crate) use self::look::Look;
pub use self::look::Widget;
pub use self::search::Search;
pub use self::step::Step;
use crate::expr::{Expr, FunctionId, Prose};
use crate::message::Messages;
use crate::value::{Kind, Text};

#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub(crate) name: Text,
    pub(crate) title: Option<Prose>,
    pub(crate) root: FieldSpec,
    /// If not, the fields are those that the rules name.
    pub(crate) is_declared: bool,
    pub(crate) validators: Vec<Expr>,
    pub(crate) conditions: Vec<ConditionSpec>,
    pub(crate) steps: Vec<Step>,
    pub(crate) has_review: bool,
    /// Named types, each with the pattern of the places where it applies.
    pub(crate) matches: Vec<(Text, TypeSpec)>,
    /// Groups by name, each with its codecs by pattern.
    pub(crate) converters: Vec<(Text, Vec<(Text, FunctionId)>)>,
    pub(crate) normalization_rules: Vec<FunctionId>,
    pub(crate) messages: Messages,
    pub(crate) limits: Limits,
    pub(crate) time_zone: Option<Text>,
}

impl Default for Spec {
    fn default() -> Self {
        Self {
            name: Text::default(),
            title: None,
            root: FieldSpec::new(Kind::Object, Inside::Fields(Vec::new())),
            is_declared: false,
            validators: Vec::new(),
            conditions: Vec::new(),
            steps: Vec::new(),
            has_review: false,
            matches: Vec::new(),
            converters: Vec::new(),
            normalization_rules: Vec::new(),
            messages: Messages::new(),
            limits: Limits::default(),
            time_zone: None,
        }
    }
}

impl Spec {
    /// Declares the whole form as one field. It keeps the form's modes unless it has its own.
    pub(crate) fn set_root(&mut self, mut root: FieldSpec) {
        root.normalization = root.normalization.or(self.root.normalization);
        root.unknown_fields = root.unknown_fields.or(self.root.unknown_fields);
        self.root = root;
        self.is_declared = true;
    }
}
