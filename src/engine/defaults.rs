//! Settling a form's defaults: each is written once to a tree of its own, by the writer that cleans every value.

use std::sync::Arc;

use super::journal::Journal;
use super::read::{Reader, View};
use super::tree::{FrameId, Loc, Mode, Tree};
use super::{Session, Writer};
use crate::expr::{Evaluation, Host, Inquiry, Loss, NoFields, Purpose};
use crate::plan::{Defaults, FieldDefault, FieldId, Is, Plan, Template};
use crate::value::Value;

/// The plan's defaults. An instance has its own if they read the clock.
pub(crate) fn settle_defaults<'a>(plan: &'a Arc<Plan>, host: &dyn Host) -> &'a Defaults {
    plan.defaults.get_or_init(|| settle(plan, host, &Session::default()))
}

pub(super) fn settle(plan: &Arc<Plan>, host: &dyn Host, session: &Session) -> Defaults {
    let mut defaults = declared(plan, host, session);
    for template in &plan.templates {
        if template.fields.iter().any(|field| plan[*field].is(Is::DEFAULTED)) {
            defaults = Trial::new(plan, host, session, template, defaults).run(template);
        }
    }
    defaults
}

fn declared(plan: &Plan, host: &dyn Host, session: &Session) -> Defaults {
    let mut defaults = Defaults::default();
    let fields = NoFields { clock: session.clock.as_deref() };
    for id in plan.subtree(FieldId::ROOT) {
        let Some(default) = &plan[id].details.spec.default else { continue };
        let mut inquiry = Inquiry::default();
        let mut evaluation = Evaluation::new(default, Purpose::Decide, host, &fields, &mut inquiry);
        let value = evaluation.value(default).unwrap_or_default();
        let declared = if evaluation.loss == Loss::Overflow { Value::Absent } else { value };
        defaults.0.insert(id, FieldDefault { declared, ..FieldDefault::default() });
    }
    defaults
}

/// One frame of a template, to write defaults to.
struct Trial<'a> {
    plan: &'a Arc<Plan>,
    host: &'a dyn Host,
    session: &'a Session,
    tree: Tree,
    frame: FrameId,
}

impl<'a> Trial<'a> {
    fn new(
        plan: &'a Arc<Plan>,
        host: &'a dyn Host,
        session: &'a Session,
        template: &Template,
        defaults: Defaults,
    ) -> Self {
        let mut tree = Tree::new(plan.clone(), Mode::OneShot);
        tree.defaults = Some(Box::new(defaults));
        let mut frame = FrameId::ROOT;
        for rows in &template.lineage {
            frame = tree.new_frame(*rows, frame, 0);
        }
        Self { plan, host, session, tree, frame }
    }

    fn run(mut self, template: &Template) -> Defaults {
        let row = self.tree.row(self.frame);
        for (at, value) in self.defaults_within(row) {
            if at.frame == self.frame {
                self.entry(at.field).effective = value;
            }
        }
        // A default around a field hides its own, which still fills in wherever the container is given.
        let plan = self.plan;
        for field in template.fields.iter().filter(|field| plan[**field].is(Is::DEFAULTED)) {
            if plan.ancestry(*field).skip(1).any(|outer| plan[outer].is(Is::DEFAULTED)) {
                self.defaults_within(row.beside(*field));
            }
        }
        self.tree.defaults.map(|defaults| *defaults).unwrap_or_default()
    }

    /// Fills the field as if nothing were given for it, and notes what it and those inside it then hold.
    fn defaults_within(&mut self, outermost: Loc) -> Vec<(Loc, Value)> {
        let mut journal = Journal::default();
        let mut writer = Writer::new(self.plan, self.host, self.session, &mut self.tree, &mut journal, None);
        // A default that is past a limit is refused when it is used.
        let _ = writer.fill_with_defaults(outermost);
        let reader = Reader::new(&self.tree, self.host, self.session);
        let held = self.tree.descendants(outermost).into_iter().map(|at| (at, reader.value(at, View::Written)));
        let held: Vec<(Loc, Value)> = held.filter(|(_, value)| !value.is_absent()).collect();
        for (at, value) in &held {
            let rows = self.tree.order(*at).len();
            let default = self.entry(at.field);
            default.most_rows = default.most_rows.max(rows);
            default.given.insert(value.clone());
        }
        held
    }

    fn entry(&mut self, field: FieldId) -> &mut FieldDefault {
        self.tree.defaults.get_or_insert_default().0.entry(field).or_default()
    }
}
