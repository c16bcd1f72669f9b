//! From a builder to a plan, one step to a file.

mod checks;
mod computed;
mod fields;
mod infer;
mod order;
mod resolve;
mod rules;
#[cfg(feature = "protocol")]
mod shape;
mod sharing;
mod stand_ins;

use std::sync::Arc;

use foldhash::HashMap;

use super::plan::{Extent, FieldId, Is, Plan, Reader, Role, RuleId, RulePlan, StepPlan, TemplateId};
use super::{FormBuilder, Limits};
use crate::input::{Codec, Group};
use crate::predicate::{Builtin, Predicate};
use crate::shape::Step;
use crate::value::{Kind, Path, Text};
use crate::{BuildError, Error};

type Built<T = ()> = Result<T, BuildError>;

struct Compiler {
    plan: Plan,
    /// A predicate that many fields share stays shared, and so stays in the processor's cache. The original is
    /// kept so that its address is not used again.
    typed: HashMap<(usize, Kind), (Predicate, Predicate)>,
    /// By the address of a field's check, for the same reason.
    shortcuts: HashMap<Option<usize>, Option<Arc<[Builtin]>>>,
}

pub(super) fn compile(mut builder: FormBuilder) -> Built<Plan> {
    if builder.limits.depth > Limits::DEEPEST {
        return Err(BuildError::new("limits", Error::limit("`depth`", Limits::DEEPEST, "levels")));
    }
    if !builder.is_declared {
        infer::declare_named_fields(&mut builder)?;
    }
    let plan = Plan {
        name: builder.name,
        title: builder.title,
        fields: Vec::new(),
        by_path: HashMap::default(),
        templates: Vec::new(),
        rules: Vec::new(),
        gates: Vec::new(),
        totals: Vec::new(),
        tasks: Vec::new(),
        steps: Vec::new(),
        converters: Vec::new(),
        normalization_rules: builder.normalization_rules,
        messages: builder.messages,
        limits: builder.limits,
        has_slow_rules: false,
        shared_calls: Vec::new(),
        is_inferred: !builder.is_declared,
        #[cfg(feature = "protocol")]
        shape: String::new(),
    };
    let mut compiler = Compiler { plan, typed: HashMap::default(), shortcuts: HashMap::default() };
    compiler.declare_root(builder.root)?;
    compiler.compile_checks(&builder.matches)?;
    compiler.compile_validators(&builder.validators)?;
    compiler.compile_conditions(&builder.conditions)?;
    for field in compiler.plan.subtree(FieldId::ROOT) {
        compiler.compile_required_if(field)?;
        compiler.compile_options(field)?;
        compiler.compile_compute(field)?;
    }
    compiler.provide_for_missing_rows();
    builder.steps.into_iter().try_for_each(|step| compiler.compile_step(step))?;
    builder.converters.into_iter().try_for_each(|(name, codecs)| compiler.compile_converters(name, codecs))?;
    order::rank(&mut compiler.plan)?;
    sharing::list_shared_calls(&mut compiler.plan)?;
    #[cfg(feature = "protocol")]
    {
        compiler.plan.shape = shape::digest(&compiler.plan);
    }
    Ok(compiler.plan)
}

impl Compiler {
    fn add_rule(&mut self, template: TemplateId, is_slow: bool, role: Role) -> RuleId {
        let id = RuleId(self.plan.rules.len() as u32);
        let slot = self.plan[template].rules.len() as u32;
        self.plan[template].rules.push(id);
        self.plan.rules.push(RulePlan { template, slot, rank: None, is_slow, role });
        self.plan.has_slow_rules |= is_slow;
        id
    }

    fn add_reader(&mut self, field: FieldId, rule: RuleId, extent: Extent) {
        self.plan[field].readers.push(Reader { rule, extent });
        if extent == Extent::Whole {
            for inner in self.plan.subtree(field).skip(1) {
                self.plan[inner].is |= Is::READ_FROM_ABOVE;
            }
        }
    }

    /// The predicate with its arguments read as `kind`, if it may read `count` such fields.
    fn typed(
        &mut self,
        predicate: &Predicate,
        count: usize,
        kind: Kind,
        is_secret: bool,
        place: &Path,
    ) -> Built<Predicate> {
        if let Some(cause) = predicate.shortfall(count, kind) {
            return Err(BuildError::new(place, cause));
        }
        if let Some(leak) = predicate.leak().filter(|_| is_secret) {
            return Err(BuildError::new(place, format!("`{predicate}` is refused: {leak}")));
        }
        if let Some((_, typed)) = self.typed.get(&(predicate.address(), kind)) {
            return Ok(typed.clone());
        }
        let typed = predicate.read_as(kind).map_err(|cause| BuildError::new(place, cause))?;
        self.typed.insert((predicate.address(), kind), (predicate.clone(), typed.clone()));
        Ok(typed)
    }

    fn compile_step(&mut self, step: Step) -> Built {
        let index = self.plan.steps.len();
        let place = Path::root().key("steps").index(index);
        let refuse = |cause: String| Err(BuildError::new(&place, cause));
        if self.plan.steps.iter().any(|known| known.step.name == step.name) {
            return refuse(format!("the step `{}` is declared twice", step.name));
        }
        if step.fields.is_empty() {
            return refuse(format!("the step `{}` has no fields", step.name));
        }
        let mut fields = Vec::new();
        for path in &step.fields {
            for field in self.resolve_all(path, &place.key("fields"))? {
                if self.plan[field].template != TemplateId::ROOT || field == FieldId::ROOT {
                    return refuse(format!("`{path}` cannot be in a step: name a field outside any row"));
                }
                if self.plan.subtree(field).any(|inner| self.plan[inner].more.step.replace(index).is_some()) {
                    return refuse(format!("`{path}`, or a field around or inside it, is in a step already"));
                }
                self.plan[field].is |= Is::STEP_MEMBER;
                fields.push(field);
            }
        }
        self.plan.steps.push(StepPlan { step, fields });
        Ok(())
    }

    fn compile_converters(&mut self, name: Text, codecs: Vec<(Text, Codec)>) -> Built {
        let place = Path::root().key("converters").key(&name);
        if crate::input::Client::new(Default::default(), &name, &self.plan.converters).is_ok() {
            return Err(BuildError::new(place, format!("there is a converter group `{name}` already")));
        }
        let compiled = codecs.into_iter().map(|(pattern, codec)| {
            let place = place.key(&pattern);
            codec.verify().map_err(|cause| BuildError::new(&place, cause))?;
            Ok((self.reachable_pattern(&pattern, &place)?, codec))
        });
        let group = Group::new(name, compiled.collect::<Built<_>>()?);
        self.plan.converters.push(Arc::new(group));
        Ok(())
    }
}
