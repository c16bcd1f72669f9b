//! Ranking conditions, computed fields and visibilities so that each runs after all that it depends on.

use std::collections::VecDeque;

use super::Built;
use crate::BuildError;
use crate::form::plan::{Aspect, Body, Extent, FieldId, GateId, Is, Plan, Role, RuleId, Task};
use crate::value::Kind;

/// Nodes are numbered: each field's visibility, then each field's value, then the rules, then the gates.
struct Graph {
    fields: usize,
    rules: usize,
    dependents: Vec<Vec<usize>>,
}

enum Node {
    Value(FieldId),
    Task(Task),
}

pub(super) fn rank(plan: &mut Plan) -> Built {
    let graph = Graph::of(plan);
    let mut waiting = vec![0usize; graph.dependents.len()];
    graph.dependents.iter().flatten().for_each(|node| waiting[*node] += 1);
    let mut ready: VecDeque<usize> = (0..waiting.len()).filter(|node| waiting[*node] == 0).collect();
    while let Some(node) = ready.pop_front() {
        if let Node::Task(task) = graph.node(node) {
            add_task(plan, task);
        }
        for &dependent in &graph.dependents[node] {
            waiting[dependent] -= 1;
            if waiting[dependent] == 0 {
                ready.push_back(dependent);
            }
        }
    }
    if waiting.iter().any(|count| *count > 0) {
        return Err(graph.cycle(plan, &waiting));
    }
    if plan.has_slow_rules && !plan.steps.is_empty() {
        graph.mark_fields_before_steps(plan);
    }
    Ok(())
}

fn add_task(plan: &mut Plan, task: Task) {
    let rank = plan.tasks.len() as u32;
    let (template, runs_first) = match task {
        Task::Rule(rule) if matches!(plan[rule].role, Role::Own(_) | Role::Validator(_)) => return,
        Task::Rule(rule) => {
            plan[rule].rank = Some(rank);
            (plan[rule].template, true)
        }
        Task::Gate(gate) => {
            plan[gate].rank = rank;
            (plan[gate].template, true)
        }
        Task::Visibility(id) => {
            let field = &mut plan[id];
            field.more.visibility_rank = rank;
            (field.template, field.is.intersects(Is::GATED | Is::ROW) && id != FieldId::ROOT)
        }
    };
    plan.tasks.push(task);
    if runs_first {
        plan[template].first_tasks.push(rank);
    }
}

impl Graph {
    fn of(plan: &Plan) -> Self {
        let (fields, rules) = (plan.fields.len(), plan.rules.len());
        let mut dependents = vec![Vec::new(); 2 * fields + rules + plan.gates.len()];
        let visibility = |field: FieldId| field.0 as usize;
        let value = |field: FieldId| fields + field.0 as usize;
        let rule = |rule: RuleId| 2 * fields + rule.0 as usize;
        let gate = |gate: GateId| 2 * fields + rules + gate.0 as usize;
        let mut link = |first: usize, then: usize| dependents[first].push(then);
        for id in plan.subtree(FieldId::ROOT) {
            let field = &plan[id];
            link(visibility(id), value(id));
            if let Some(parent) = field.parent {
                link(visibility(parent), visibility(id));
                link(value(id), value(parent));
            }
            field.more.gates.iter().for_each(|(acting, _)| link(gate(*acting), visibility(id)));
            field.more.compute_rule.iter().for_each(|computing| link(rule(*computing), value(id)));
            // An object that was given as `{}` is present only while it is required.
            field
                .more
                .required_gate
                .iter()
                .filter(|_| field.kind == Kind::Object)
                .for_each(|requiring| link(gate(*requiring), value(id)));
            for reader in &field.readers {
                let needed = match (reader.extent, &field.body) {
                    (Extent::Visibility, _) => visibility(id),
                    // A row that is an object counts whatever is in it, unless a lax list drops the empty ones.
                    (Extent::Length | Extent::Order, Body::Rows(item))
                        if plan[*item].kind == Kind::Object && !plan[*item].is.contains(Is::DROPPED_WHEN_EMPTY) =>
                    {
                        visibility(*item)
                    }
                    _ => value(id),
                };
                link(needed, rule(reader.rule));
            }
        }
        for (id, each) in (0..).map(RuleId).zip(&plan.rules) {
            match &each.role {
                Role::Condition(_, gates) => gates.iter().for_each(|fed| link(rule(id), gate(*fed))),
                Role::Term(_, total) => link(rule(id), rule(plan[*total].reader)),
                _ => {}
            }
        }
        Self { fields, rules, dependents }
    }

    fn node(&self, node: usize) -> Node {
        let starts = [0, self.fields, 2 * self.fields, 2 * self.fields + self.rules];
        let section = starts.iter().rposition(|start| *start <= node).unwrap_or(0);
        let index = (node - starts[section]) as u32;
        match section {
            0 => Node::Task(Task::Visibility(FieldId(index))),
            1 => Node::Value(FieldId(index)),
            2 => Node::Task(Task::Rule(RuleId(index))),
            _ => Node::Task(Task::Gate(GateId(index))),
        }
    }

    /// A slow condition on a field of one step can decide, through others, what another step shows or accepts.
    fn mark_fields_before_steps(&self, plan: &mut Plan) {
        let rule = |rule: RuleId| 2 * self.fields + rule.0 as usize;
        let gate = |gate: GateId| 2 * self.fields + self.rules + gate.0 as usize;
        let slow = (0..).map(RuleId).zip(&plan.rules).filter(|(_, each)| each.is_slow).map(|(id, _)| rule(id));
        let is_slow = reached(slow, &self.dependents);
        let mut sources = vec![Vec::new(); self.dependents.len()];
        for (node, dependents) in self.dependents.iter().enumerate() {
            dependents.iter().for_each(|dependent| sources[*dependent].push(node));
        }
        let mut slowly_decided = Vec::new();
        for id in plan.subtree(FieldId::ROOT) {
            let more = &plan[id].more;
            if more.gates.iter().any(|(acting, _)| is_slow[gate(*acting)]) {
                slowly_decided.push((id, Aspect::Visibility, id.0 as usize));
            }
            if plan[id].kind == Kind::Object && more.required_gate.is_some_and(|requiring| is_slow[gate(requiring)]) {
                slowly_decided.push((id, Aspect::Presence, self.fields + id.0 as usize));
            }
        }
        for step in 0..plan.steps.len() {
            let own = plan.steps[step].fields.iter().flat_map(|field| plan.subtree(*field)).flat_map(|field| {
                let more = &plan[field].more;
                let rules = more.reporters.iter().copied().chain(more.options_rule).map(rule);
                rules.chain(more.required_gate.map(gate)).chain([self.fields + field.0 as usize])
            });
            let is_needed = reached(own, &sources);
            for &(id, aspect, node) in &slowly_decided {
                let field = &mut plan[id];
                if is_needed[node] && field.more.step != Some(step) {
                    field.more.awaited_by.push((step, aspect));
                    field.is |= Is::AWAITED_BY_STEP;
                }
            }
        }
    }

    /// Every node that still waits has one before it that waits too, so walking back ends in a cycle.
    fn cycle(&self, plan: &Plan, waiting: &[usize]) -> BuildError {
        let mut before = vec![0; waiting.len()];
        let stuck = || (0..waiting.len()).filter(|node| waiting[*node] > 0);
        stuck().for_each(|node| self.dependents[node].iter().for_each(|dependent| before[*dependent] = node));
        let start = (0..waiting.len()).fold(stuck().next().unwrap_or(0), |node, _| before[node]);
        let members = std::iter::successors(Some(start), |node| Some(before[*node]).filter(|node| *node != start));
        let mut fields: Vec<FieldId> = members
            .filter_map(|node| match self.node(node) {
                Node::Value(field) | Node::Task(Task::Visibility(field)) => Some(field),
                Node::Task(_) => None,
            })
            .collect();
        fields.sort_unstable();
        fields.dedup();
        let names: Vec<String> = fields.iter().map(|field| format!("`{}`", plan[*field].path)).collect();
        let place = fields.first().map(|field| plan[*field].more.place.clone()).unwrap_or_default();
        BuildError::new(
            place,
            format!("there is a cycle of conditions or computed fields through {}", names.join(", ")),
        )
    }
}

fn reached(starts: impl Iterator<Item = usize>, links: &[Vec<usize>]) -> Vec<bool> {
    let (mut is_reached, mut unvisited) = (vec![false; links.len()], Vec::from_iter(starts));
    while let Some(node) = unvisited.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            unvisited.extend(&links[node]);
        }
    }
    is_reached
}
