//! Refusing a widget that cannot show its field.

use super::{Built, Compiler};
use crate::BuildError;
use crate::plan::{FieldId, FieldPlan, Is};
use crate::spec::Widget;
use crate::value::Kind;

impl Compiler<'_> {
    pub(super) fn verify_widget(&self, id: FieldId) -> Built {
        let field = &self.plan[id];
        let Some(widget) = field.details.spec.look.widget else { return Ok(()) };
        let (fits, needs) = self.fit(widget, field);
        if fits {
            return Ok(());
        }
        let (widget, kind) = (widget.name(), field.kind_of_one().name());
        let what = if field.is(Is::MULTIPLE) { "`multiple` field" } else { "field" };
        let cause = format!("the widget `{widget}` cannot show this {what} of type {kind}; it needs {needs}");
        Err(BuildError::new(field.details.place.key("widget"), cause))
    }

    /// Whether the widget can show the field, and what it can show.
    fn fit(&self, widget: Widget, field: &FieldPlan) -> (bool, &'static str) {
        let is_listed = field.is(Is::WITH_OPTIONS) && !field.has_search();
        let is_one_listed = is_listed && !field.is(Is::MULTIPLE);
        let is_typed_in = field.is_one_answer() && !field.is(Is::WITH_OPTIONS | Is::FILE);
        let is_boolean = is_typed_in && field.kind == Kind::Boolean;
        match widget {
            Widget::Input => (is_typed_in && !is_boolean, "one value to type, with no options"),
            Widget::TextArea => {
                let is_long = matches!(field.kind, Kind::String | Kind::Text | Kind::Any | Kind::Map);
                (is_typed_in && is_long, "text with no options")
            }
            Widget::Checkbox | Widget::Switch => (is_boolean, "a boolean with no options"),
            Widget::Radio => (is_one_listed || is_boolean, "a boolean, or listed options without `multiple`"),
            Widget::Select => (is_listed || is_boolean, "a boolean or listed options"),
            Widget::Checkboxes => (is_listed && field.is(Is::MULTIPLE), "listed options and `multiple`"),
            Widget::Combobox => (field.is(Is::WITH_OPTIONS), "options"),
            Widget::Rating => (
                is_one_listed || is_typed_in && field.scale().is_some(),
                "listed options without `multiple`, or an integer with a check such as `between: [1, 5]`",
            ),
            Widget::Slider => (
                is_typed_in && field.kind.is_number() && matches!(field.bounds(), (Some(_), Some(_))),
                "a number with a check such as `between: [0, 100]`",
            ),
            Widget::File => (field.is(Is::FILE), "a file"),
            Widget::Group => (matches!(field.kind, Kind::Object | Kind::Section), "an object or a section"),
            Widget::Rows => (field.kind == Kind::List, "a list"),
            Widget::Table => (
                self.is_list_of_flat_objects(field) || self.is_grid(field),
                "a list of objects with one answer in each field, or an object whose fields have the same fixed options",
            ),
            Widget::Note => (field.kind == Kind::Note, "a note"),
            Widget::Hidden => (!field.is(Is::VALUELESS | Is::ROW), "a field with a value and a key"),
        }
    }

    fn is_list_of_flat_objects(&self, field: &FieldPlan) -> bool {
        let row = field.item().map(|row| &self.plan[row]).filter(|row| row.kind == Kind::Object);
        let is_cell = |cell: &FieldId| self.plan[*cell].is_one_answer() || self.plan[*cell].kind == Kind::Note;
        field.kind == Kind::List && row.is_some_and(|row| row.details.layout.iter().all(is_cell))
    }

    fn is_grid(&self, field: &FieldPlan) -> bool {
        let lines = || field.details.layout.iter().map(|line| &self.plan[*line]);
        let Some(shared) = lines().next().and_then(FieldPlan::fixed_options) else { return false };
        let has_shared = |line: &FieldPlan| {
            let spec = &line.details.spec;
            line.fixed_options() == Some(shared) && spec.option_conditions.is_empty() && spec.look.widget.is_none()
        };
        field.kind == Kind::Object && lines().all(has_shared)
    }
}
