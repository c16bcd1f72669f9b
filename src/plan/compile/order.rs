//! Ranking conditions, computed fields and visibilities so that each runs after all that it depends on.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::Built;
use crate::BuildError;
use crate::expr::{Mistake, Op};
use crate::plan::{Extent, FieldId, GateId, Is, Plan, Reader, Role, RuleId, Task, TemplateId};
use crate::value::Kind;

#[derive(Clone, Copy)]
pub(super) enum Node {
    Visibility(FieldId),
    /// What a rule reads of the field, and whether it is submitted.
    Value(FieldId),
    Rule(RuleId),
    Gate(GateId),
}

/// What depends on what. Nodes are numbered: each field's visibility, then each field's value, then the rules, then
/// the gates.
pub(super) struct Graph {
    fields: usize,
    rules: usize,
    pub(super) dependents: Vec<Vec<usize>>,
}

pub(super) fn rank(plan: &mut Plan) -> Built<Graph> {
    let mut graph = Graph::of(plan);
    let mut order = graph.sorted();
    if order.is_err() {
        give_up_optional_links(plan, &graph);
        graph = Graph::of(plan);
        order = graph.sorted();
    }
    for number in order.map_err(|stuck| graph.cycle(plan, &stuck))? {
        add_task(plan, graph.node(number));
    }
    Ok(graph)
}

pub(super) fn list_opening_order(plan: &mut Plan) {
    for id in plan.subtree(FieldId::ROOT).collect::<Vec<_>>().into_iter().rev() {
        let field = &plan[id];
        let template = field.template;
        if template != TemplateId::ROOT || field.is(Is::CONTAINER | Is::SECTION | Is::NESTED | Is::ROW) {
            plan[template].opening_order.push(id);
        }
    }
}

/// Two links make a rule see exactly what is submitted: it waits for whether an object or a row is left out, and for
/// the spelling of a dependent option. Where the rule itself decides that, it reads what was entered instead.
fn give_up_optional_links(plan: &mut Plan, graph: &Graph) {
    for rule in plan.rule_ids().filter(|rule| is_ranked(plan, *rule)).collect::<Vec<_>>() {
        if plan[rule].logic.guards.is_empty() {
            continue;
        }
        let is_after = reached([graph.number(Node::Rule(rule))], &graph.dependents);
        for guard in std::mem::take(&mut plan[rule].logic.guards) {
            if is_after[graph.number(Node::Value(guard))] {
                plan[guard].details.presence_readers.retain(|reader| reader.rule != rule);
            } else {
                plan[rule].logic.guards.push(guard);
            }
        }
    }
    for field in plan.subtree(FieldId::ROOT) {
        if let Some(options) = plan[field].details.options_rule
            && reached([graph.number(Node::Value(field))], &graph.dependents)[graph.number(Node::Rule(options))]
        {
            plan[field].marks |= Is::READ_BEFORE_OPTIONS;
        }
    }
}

fn is_ranked(plan: &Plan, rule: RuleId) -> bool {
    !matches!(plan[rule].role, Role::Own(_) | Role::Validator | Role::Echo { .. } | Role::Quote(_))
}

fn add_task(plan: &mut Plan, node: Node) {
    let rank = plan.tasks.len() as u32;
    let (task, first_in) = match node {
        Node::Value(_) => return,
        Node::Rule(rule) if !is_ranked(plan, rule) => return,
        Node::Rule(rule) => {
            plan[rule].rank = Some(rank);
            (Task::Rule(rule), Some(plan[rule].template))
        }
        Node::Gate(gate) => {
            plan[gate].rank = rank;
            (Task::Gate(gate), Some(plan[gate].template))
        }
        Node::Visibility(id) => {
            let field = &mut plan[id];
            field.details.visibility_rank = rank;
            // The others start out normal, and hear from the field around them if that is not. Outside rows, a field
            // hears from its gates too, which are as new as it is.
            let runs_first = field.is(Is::GATED | Is::ROW) && field.template != TemplateId::ROOT;
            (Task::Visibility(id), runs_first.then_some(field.template))
        }
    };
    plan.tasks.push(task);
    if let Some(template) = first_in {
        plan[template].first_tasks.push(rank);
    }
}

impl Graph {
    fn of(plan: &Plan) -> Self {
        let fields = plan.fields.len();
        let rules = plan.rules.len();
        let mut graph = Self { fields, rules, dependents: vec![Vec::new(); 2 * fields + rules + plan.gates.len()] };
        for field in plan.subtree(FieldId::ROOT) {
            graph.link_field(plan, field);
        }
        for rule in plan.rule_ids() {
            graph.link_rule(plan, rule);
        }
        graph
    }

    fn link_field(&mut self, plan: &Plan, id: FieldId) {
        let field = &plan[id];
        self.link(Node::Visibility(id), Node::Value(id));
        if let Some(parent) = field.parent {
            self.link(Node::Visibility(field.details.section.unwrap_or(parent)), Node::Visibility(id));
        }
        if let Some(parent) = field.parent.filter(|_| !field.is(Is::VALUELESS)) {
            self.link(Node::Value(id), Node::Value(parent));
        }
        if let Some(options) = field.details.options_rule {
            for (_, gate) in &field.details.option_gates {
                self.link(Node::Gate(*gate), Node::Rule(options));
            }
        }
        for (gate, _) in &field.details.gates {
            self.link(Node::Gate(*gate), Node::Visibility(id));
        }
        // An object that was given as `{}` is present only while it is required.
        if let Some(gate) = field.details.required_gate.filter(|_| field.kind == Kind::Object) {
            self.link(Node::Gate(gate), Node::Value(id));
        }
        for reader in &field.readers {
            self.link(needed_by(plan, id, *reader), Node::Rule(reader.rule));
        }
    }

    fn link_rule(&mut self, plan: &Plan, rule: RuleId) {
        for guard in &plan[rule].logic.guards {
            self.link(Node::Value(*guard), Node::Rule(rule));
        }
        let mut link_to_rules = |readers: &[RuleId]| {
            for reader in readers {
                self.link(Node::Rule(rule), Node::Rule(*reader));
            }
        };
        match plan[rule].role {
            Role::Own(_) | Role::Echo { .. } | Role::Quote(_) => {}
            Role::Validator => link_to_rules(&plan[rule].logic.echoes),
            Role::Term(total) => link_to_rules(&plan[total].readers),
            Role::Positions(row) => link_to_rules(&plan[row].details.position_readers),
            Role::Options(field) => {
                link_to_rules(&plan[field].details.label_readers);
                if !plan[field].is(Is::READ_BEFORE_OPTIONS) {
                    self.link(Node::Rule(rule), Node::Value(field));
                }
            }
            Role::Condition(gate) => self.link(Node::Rule(rule), Node::Gate(gate)),
            Role::Compute(field) => self.link(Node::Rule(rule), Node::Value(field)),
        }
    }

    fn link(&mut self, first: Node, then: Node) {
        let then = self.number(then);
        let first = self.number(first);
        self.dependents[first].push(then);
    }

    pub(super) fn number(&self, node: Node) -> usize {
        match node {
            Node::Visibility(field) => field.0 as usize,
            Node::Value(field) => self.fields + field.0 as usize,
            Node::Rule(rule) => 2 * self.fields + rule.0 as usize,
            Node::Gate(gate) => 2 * self.fields + self.rules + gate.0 as usize,
        }
    }

    fn node(&self, number: usize) -> Node {
        let starts = [0, self.fields, 2 * self.fields, 2 * self.fields + self.rules];
        let section = starts.iter().rposition(|start| *start <= number).unwrap_or(0);
        let index = (number - starts[section]) as u32;
        match section {
            0 => Node::Visibility(FieldId(index)),
            1 => Node::Value(FieldId(index)),
            2 => Node::Rule(RuleId(index)),
            _ => Node::Gate(GateId(index)),
        }
    }

    /// Each node after all that it depends on, or else the nodes that are in a cycle or after one.
    fn sorted(&self) -> Result<Vec<usize>, Vec<usize>> {
        let mut waiting = vec![0usize; self.dependents.len()];
        for dependent in self.dependents.iter().flatten() {
            waiting[*dependent] += 1;
        }
        let mut ready: VecDeque<usize> = (0..waiting.len()).filter(|node| waiting[*node] == 0).collect();
        let mut order = Vec::new();
        while let Some(node) = ready.pop_front() {
            order.push(node);
            for &dependent in &self.dependents[node] {
                waiting[dependent] -= 1;
                if waiting[dependent] == 0 {
                    ready.push_back(dependent);
                }
            }
        }
        let stuck: Vec<usize> = (0..waiting.len()).filter(|node| waiting[*node] > 0).collect();
        if stuck.is_empty() { Ok(order) } else { Err(stuck) }
    }

    /// Every node that is stuck has one before it that is stuck too, so walking back ends in a cycle.
    fn cycle(&self, plan: &Plan, stuck: &[usize]) -> BuildError {
        let mut before = HashMap::default();
        for node in stuck {
            before.extend(self.dependents[*node].iter().map(|dependent| (*dependent, *node)));
        }
        let start = stuck.iter().fold(stuck[0], |node, _| before[&node]);
        let members = std::iter::successors(Some(start), |node| Some(before[node]).filter(|node| *node != start));
        let mut fields = Vec::new();
        let mut rules = Vec::new();
        for member in members {
            match self.node(member) {
                Node::Value(field) | Node::Visibility(field) => fields.push(field),
                Node::Rule(rule) => rules.push(rule),
                Node::Gate(_) => {}
            }
        }
        fields.sort_unstable();
        fields.dedup();
        rules.sort_unstable();
        let names: Vec<String> = fields.iter().map(|field| format!("`{}`", plan[*field].path)).collect();
        let cause = format!("there is a cycle of conditions or computed fields through {}", names.join(", "));
        let in_expression = rules.iter().find_map(|rule| in_expression(plan, *rule, &fields, &cause));
        let place = fields.first().map(|field| plan[*field].details.place.clone()).unwrap_or_default();
        in_expression.unwrap_or_else(|| BuildError::new(place, cause))
    }
}

/// What must be settled before a reader of the field can run.
fn needed_by(plan: &Plan, field: FieldId, reader: Reader) -> Node {
    match (reader.extent, plan[field].item()) {
        (Extent::Visibility, _) => Node::Visibility(field),
        // Its guard says whether it waits for what is in the rows.
        (_, Some(row)) if matches!(plan[reader.rule].role, Role::Positions(_)) => Node::Visibility(row),
        // A row that is an object counts whatever is in it, unless a lax list drops the empty ones.
        (Extent::Length | Extent::Order, Some(row))
            if plan[row].kind == Kind::Object && !plan[row].is(Is::DROPPED_WHEN_EMPTY) =>
        {
            Node::Visibility(row)
        }
        _ => Node::Value(field),
    }
}

/// The refusal at the place where the rule's expression reads one of `fields`, if it is just an expression.
fn in_expression(plan: &Plan, rule: RuleId, fields: &[FieldId], cause: &str) -> Option<BuildError> {
    let logic = &plan[rule].logic;
    let source = if matches!(logic.expr.op(), Op::Assert) { logic.expr.args()[0].bare() } else { &logic.expr };
    let Op::Source(text) = source.op() else { return None };
    let reads = |node: &&crate::expr::Expr| match node.op() {
        Op::Field(input) => fields.contains(&input.field),
        Op::Total { list, .. } => fields.iter().any(|field| plan.contains(list.field, *field)),
        _ => false,
    };
    Some(Mistake::of(source.nodes().find(reads)?, cause).refusal(text, &logic.place))
}

/// For each node, whether `links` lead to it from one of `starts`.
pub(super) fn reached(starts: impl IntoIterator<Item = usize>, links: &[Vec<usize>]) -> Vec<bool> {
    let mut is_reached = vec![false; links.len()];
    let mut unvisited = Vec::from_iter(starts);
    while let Some(node) = unvisited.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            unvisited.extend(&links[node]);
        }
    }
    is_reached
}
