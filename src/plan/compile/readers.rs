//! Adding a rule, and noting everything that must make it run again. This is why an edit runs only the rules that
//! read it.

use super::Compiler;
use crate::expr::{Expr, Function, Op};
use crate::plan::{
    Extent, FieldId, Input, Is, Logic, PlainTest, PresenceReader, Reader, Reading, Role, RuleId, RulePlan, TemplateId,
};
use crate::value::Kind;

impl Compiler<'_> {
    /// A rule's *home* is the field from which it looks at the form: it stands inside that field and those around it,
    /// and outside all others.
    pub(super) fn add_rule(&mut self, template: TemplateId, role: Role, mut logic: Logic, home: FieldId) -> RuleId {
        logic.plain_test = self.plain_test(&logic.expr);
        let rule = self.push_rule(template, role, logic);
        self.add_readers(rule, home);
        if matches!(role, Role::Condition(_) | Role::Term(_) | Role::Echo { .. }) {
            // Only a row that is in play counts.
            self.follow_rows(rule, template, TemplateId::ROOT, home);
        }
        rule
    }

    fn plain_test(&self, whole: &Expr) -> Option<PlainTest> {
        let test = if matches!(whole.op(), Op::ReportOn) { whole.args().first()? } else { whole };
        let (Op::Bind, [predicate, fields @ ..]) = (test.op(), test.args()) else { return None };
        let Op::Builtin(builtin) = predicate.op() else { return None };
        let ordinary = |field: &Expr| {
            let input = field.as_input()?;
            (self.plan[input.field].shortcut.is_some() && input.within.is_root()).then_some(input.field)
        };
        let (first, second) = match fields {
            [one] => (ordinary(one)?, None),
            [a, b] => (ordinary(a)?, Some(ordinary(b)?)),
            _ => return None,
        };
        Some(PlainTest { builtin: builtin.clone(), first, second })
    }

    pub(super) fn push_rule(&mut self, template: TemplateId, role: Role, logic: Logic) -> RuleId {
        let id = RuleId(self.plan.rules.len() as u32);
        let slot = self.plan[template].rules.len() as u32;
        let is_slow = logic.expr.is_slow();
        self.plan[template].rules.push(id);
        self.plan.rules.push(RulePlan { template, slot, rank: None, is_slow, role, logic: Box::new(logic) });
        self.plan.has_slow_rules |= is_slow;
        id
    }

    pub(super) fn add_readers(&mut self, rule: RuleId, home: FieldId) {
        let expr = self.plan[rule].logic.expr.clone();
        self.add_readers_of(&expr, rule, home);
    }

    fn add_readers_of(&mut self, expr: &Expr, rule: RuleId, home: FieldId) {
        let first_input = expr.args().first().and_then(Expr::as_input);
        match (expr.op(), first_input) {
            (Op::Field(input), _) => self.read_input(input, rule, home),
            (Op::NoRows(list), _) => {
                self.add_reader(list.field, rule, Extent::Visibility);
                self.follow_objects_around(list.field, rule);
            }
            (Op::UniqueAmongRows(total), _) => self.plan[*total].readers.push(rule),
            (Op::Total { id, list }, _) => {
                self.plan[*id].readers.push(rule);
                // An assert passes over a list that is inactive or unreadable.
                if self.plan[rule].logic.reading == Reading::Validator {
                    self.add_reader(list.field, rule, list.extent);
                }
            }
            (Op::Call(Function::Position), Some(row)) => return self.read_position(row.field, rule),
            (Op::Call(Function::Label), Some(choice)) => {
                self.plan[choice.field].details.label_readers.push(rule);
                self.plan.locale_readers.push(rule);
            }
            (Op::Call(function), _) if function.reads_clock() => {
                self.plan.clock_readers.push((rule, *function));
                self.plan.reads_clock = true;
            }
            // An instant's day depends on the zone, which the clock has.
            (Op::Call(Function::DaysBetween | Function::YearsBetween), _) => self.plan.reads_clock = true,
            _ => {}
        }
        for arg in expr.args() {
            self.add_readers_of(arg, rule, home);
        }
    }

    pub(super) fn add_reader(&mut self, field: FieldId, rule: RuleId, extent: Extent) {
        let reader = Reader { rule, extent };
        if self.plan[field].readers.last() == Some(&reader) {
            return;
        }
        self.plan[field].readers.push(reader);
        if extent == Extent::Whole {
            for inner in self.plan.subtree(field).skip(1) {
                self.plan[inner].marks |= Is::READ_FROM_ABOVE;
            }
        }
    }

    fn read_input(&mut self, input: &Input, rule: RuleId, home: FieldId) {
        self.add_reader(input.field, rule, input.extent);
        if input.extent == Extent::Visibility {
            return;
        }
        self.follow_objects_around(input.field, rule);
        let own_row = self.plan.row_of(self.plan[rule].template);
        let is_validator = self.plan[rule].role == Role::Validator;
        let field = &self.plan[input.field];
        let is_leaf = !field.is_container();
        // A computed value that is absent may be pending, and presence decides whether the rule waits for it.
        let is_entered_leaf = is_leaf && !field.is(Is::COMPUTED);
        let template = field.template;
        for outer in self.plan.ancestry(input.field).skip(1).collect::<Vec<_>>() {
            let leaf = Some(input.field).filter(|_| is_entered_leaf && self.plan[outer].template == template);
            // A validator is inside the rows that it runs in.
            let is_inside = self.plan.contains(outer, home) || is_validator && self.plan.contains(outer, own_row);
            if !is_inside {
                self.guard(rule, outer, leaf);
            } else if is_validator && self.plan[input.field].item().is_none() && self.plan.can_be_left_out(outer) {
                // Even from inside, it must not count on a `""` or a `{}` that goes with its object.
                self.plan[outer].details.presence_readers.push(PresenceReader { rule, leaf });
            }
        }
        if input.ranges {
            let shared = self.common(template, self.plan[rule].template);
            self.follow_rows(rule, template, shared, home);
            for rows in self.rows_between(shared, template) {
                self.add_reader(self.plan[rows].owner, rule, Extent::Order);
            }
        }
    }

    /// Even from inside, a validator sees nothing in an object that is null. Only a default, a computed value or a
    /// readonly one can be there, so no other field needs the link.
    pub(super) fn follow_objects_around(&mut self, field: FieldId, rule: RuleId) {
        let plan = &self.plan;
        let fills_itself = plan
            .ancestry(field)
            .chain(plan.subtree(field))
            .any(|id| plan[id].is(Is::DEFAULTED | Is::COMPUTED | Is::READONLY));
        if !fills_itself || self.plan[rule].logic.reading != Reading::Validator {
            return;
        }
        for outer in self.plan.ancestry(field).skip(1).collect::<Vec<_>>() {
            if outer != FieldId::ROOT && self.plan[outer].kind == Kind::Object {
                self.plan[outer].details.presence_readers.push(PresenceReader { rule, leaf: None });
            }
        }
    }

    /// Makes the rule follow whether each row counts, from those in `outer` down to those of `inner`.
    fn follow_rows(&mut self, rule: RuleId, inner: TemplateId, outer: TemplateId, home: FieldId) {
        for rows in self.rows_between(outer, inner) {
            self.add_reader(self.plan.row_of(rows), rule, Extent::Visibility);
        }
        let around = self.plan.ancestry(self.plan.row_of(inner));
        for field in around.take_while(|field| !self.plan.contains(*field, home)).collect::<Vec<_>>() {
            self.guard(rule, field, None);
        }
    }

    fn rows_between(&self, outer: TemplateId, inner: TemplateId) -> Vec<TemplateId> {
        self.plan[inner].lineage[self.plan[outer].lineage.len()..].to_vec()
    }

    fn guard(&mut self, rule: RuleId, field: FieldId, leaf: Option<FieldId>) {
        if !self.plan.can_be_left_out(field) {
            return;
        }
        let reader = PresenceReader { rule, leaf };
        if self.plan[field].details.presence_readers.last() != Some(&reader) {
            self.plan[field].details.presence_readers.push(reader);
        }
        if !self.plan[rule].logic.guards.contains(&field) {
            self.plan[rule].logic.guards.push(field);
        }
    }

    /// One rule numbers the rows of a list, for all who read a position.
    fn read_position(&mut self, row: FieldId, reader: RuleId) {
        self.plan[row].details.position_readers.push(reader);
        self.follow_objects_around(row, reader);
        if self.plan[row].details.positions_rule.is_some() {
            return;
        }
        let list = self.plan[self.plan[row].template].owner;
        let logic = Logic::new(Expr::literal(true), Reading::Function, &self.plan[reader].logic.place);
        let rule = self.push_rule(self.plan[list].template, Role::Positions(row), logic);
        self.add_reader(list, rule, Extent::Order);
        self.follow_rows(rule, self.plan[row].template, self.plan[list].template, list);
        self.plan[row].details.positions_rule = Some(rule);
    }
}
