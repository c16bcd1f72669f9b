//! Steps, and what bears on each from outside it.

use super::order::{Graph, Node, reached};
use super::{Built, Compiler};
use crate::BuildError;
use crate::plan::{Aspect, FieldId, Is, Plan, Role, RuleId, StepPlan, Task, TemplateId};
use crate::spec::Step;
use crate::value::{Kind, Path};

impl Compiler<'_> {
    pub(super) fn compile_step(&mut self, step: Step) -> Built {
        let index = self.plan.steps.len();
        let place = Path::root().key("steps").index(index);
        let refuse = |cause: String| Err(BuildError::new(&place, cause));
        if self.plan.steps.iter().any(|known| known.name == step.name) {
            return refuse(format!("the step `{}` is declared twice", step.name));
        }
        if step.fields.is_empty() {
            return refuse(format!("the step `{}` has no fields", step.name));
        }
        let mut named = Vec::new();
        for path in &step.fields {
            let matched = self.resolve_targets(path, &place.key("fields"))?;
            for &field in &matched {
                if self.plan[field].template != TemplateId::ROOT || field == FieldId::ROOT {
                    return refuse(format!("`{path}` cannot be in a step: name a field outside any row"));
                }
                // A pattern matches a section's fields beside the section.
                if self.plan[field].details.section.is_some_and(|section| matched.contains(&section)) {
                    continue;
                }
                for inner in self.plan.subtree(field) {
                    if self.plan[inner].details.step.replace(index).is_some() {
                        return refuse(format!("`{path}`, or a field around or inside it, is in a step already"));
                    }
                }
                named.push(field);
            }
        }
        let fields: Vec<FieldId> = named.iter().flat_map(|field| self.plan.with_section_members(*field)).collect();
        for field in &fields {
            self.plan[*field].marks |= Is::STEP_MEMBER;
        }
        let title = self.compile_text(step.title, FieldId::ROOT, &place.key("title"))?;
        self.plan.steps.push(StepPlan { name: step.name, title, named, fields });
        Ok(())
    }
}

pub(super) fn find_what_steps_await(plan: &mut Plan, graph: &Graph) {
    if plan.steps.is_empty() {
        return;
    }
    // In this order each rule comes after the computed fields and totals that it reads, and an echo after its source.
    let ranked = plan.tasks.iter().filter_map(|task| if let Task::Rule(rule) = task { Some(*rule) } else { None });
    let unranked = plan.rule_ids().filter(|rule| plan[*rule].rank.is_none());
    for rule in ranked.chain(unranked).collect::<Vec<_>>() {
        plan[rule].logic.last_step = last_step_read(plan, rule);
    }
    if plan.has_slow_rules {
        mark_awaited_fields(plan, graph);
    }
}

fn last_step_read(plan: &Plan, rule: RuleId) -> usize {
    if let Role::Echo { source, .. } = plan[rule].role {
        return plan[source].logic.last_step;
    }
    let option_gates =
        if let Role::Options(field) = plan[rule].role { &plan[field].details.option_gates[..] } else { &[] };
    let conditions =
        option_gates.iter().flat_map(|(_, gate)| &plan[*gate].rules).map(|rule| plan[*rule].logic.last_step);
    let logic = &plan[rule].logic;
    let fields = logic.inputs().flat_map(|input| plan.subtree(input.field)).map(|field| step_of_answer(plan, field));
    let totals = logic.totals().map(|total| plan[plan[total].term].logic.last_step);
    fields.chain(totals).chain(conditions).max().unwrap_or(0)
}

/// The step by which a person has given the field its value.
fn step_of_answer(plan: &Plan, id: FieldId) -> usize {
    let field = &plan[id];
    match field.details.compute_rule {
        Some(compute) => plan[compute].logic.last_step,
        // An object in no step may have each of its members in one.
        None if field.is(Is::READONLY | Is::VALUELESS) || field.kind == Kind::Object => 0,
        None => field.details.step.unwrap_or(plan.steps.len()),
    }
}

/// A slow condition on a field of one step can decide, through others, what another step shows or accepts.
fn mark_awaited_fields(plan: &mut Plan, graph: &Graph) {
    let slow_rules = plan.rule_ids().filter(|rule| plan[*rule].is_slow);
    let is_after_slow = reached(slow_rules.map(|rule| graph.number(Node::Rule(rule))), &graph.dependents);
    let is_slow = |gate| is_after_slow[graph.number(Node::Gate(gate))];
    let mut slowly_decided = Vec::new();
    for id in plan.subtree(FieldId::ROOT) {
        let details = &plan[id].details;
        if details.gates.iter().any(|(gate, _)| is_slow(*gate)) {
            slowly_decided.push((id, Aspect::Visibility, Node::Visibility(id)));
        }
        if plan[id].kind == Kind::Object && details.required_gate.is_some_and(is_slow) {
            slowly_decided.push((id, Aspect::Presence, Node::Value(id)));
        }
    }
    let mut sources = vec![Vec::new(); graph.dependents.len()];
    for (node, dependents) in graph.dependents.iter().enumerate() {
        for dependent in dependents {
            sources[*dependent].push(node);
        }
    }
    for step in 0..plan.steps.len() {
        let is_needed = reached(nodes_of_step(plan, step).into_iter().map(|node| graph.number(node)), &sources);
        for &(id, aspect, node) in &slowly_decided {
            let field = &mut plan[id];
            if is_needed[graph.number(node)] && field.details.step != Some(step) {
                field.details.awaited_by.push((step, aspect));
                field.marks |= Is::AWAITED_BY_STEP;
            }
        }
    }
}

/// What decides whether the step's fields pass.
fn nodes_of_step(plan: &Plan, step: usize) -> Vec<Node> {
    let mut nodes = Vec::new();
    for field in plan.steps[step].fields.iter().flat_map(|field| plan.subtree(*field)) {
        let details = &plan[field].details;
        nodes.push(Node::Value(field));
        nodes.extend(details.reporters.iter().copied().chain(details.options_rule).map(Node::Rule));
        nodes.extend(details.required_gate.map(Node::Gate));
    }
    nodes
}
