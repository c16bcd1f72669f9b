//! From a spec to a plan. [`compile`] lists the stages, and each has its file.

mod bindings;
mod checks;
mod computed;
mod fields;
mod files;
mod infer;
mod kinds;
mod members;
mod misfits;
mod options;
mod order;
mod predicates;
mod readers;
mod resolve;
mod rules;
mod shape;
mod stand_ins;
mod steps;
mod texts;
mod totals;
mod types;
mod widgets;

use std::sync::Arc;

use foldhash::HashMap;

use super::{FieldId, Plan};
use crate::expr::{Builtin, Expr, FunctionId, Zone};
use crate::input::{Client, Group};
use crate::predicate::{Code, Functions};
use crate::spec::{Limits, Spec};
use crate::value::{Kind, Path, Text};
use crate::{BuildError, Error};

type Built<T = ()> = Result<T, BuildError>;

pub(crate) struct Compiled {
    pub(crate) plan: Plan,
    /// What is almost surely a mistake, though the form works.
    pub(crate) warnings: Vec<BuildError>,
}

struct Compiler<'a> {
    plan: Plan,
    /// Compiling adds to it: a debounced predicate is a new call once its arguments have their types.
    functions: &'a mut Functions,
    warnings: Vec<BuildError>,
    /// By the address of the original. A predicate that many fields share stays shared, and so stays in the
    /// processor's cache. The original is kept so that its address is not used again.
    typed: HashMap<(usize, Kind), (Expr, Expr)>,
    /// By the address of a field's check, for the same reason.
    shortcuts: HashMap<Option<usize>, Option<Arc<[Builtin]>>>,
}

pub(crate) fn compile(mut spec: Spec, functions: &mut Functions) -> Built<Compiled> {
    if spec.limits.depth > Limits::DEEPEST {
        return Err(BuildError::new("limits", Error::limit("`depth`", Limits::DEEPEST, "levels")));
    }
    if !spec.is_declared {
        infer::declare_named_fields(&mut spec)?;
    }
    let mut compiler = Compiler::new(&spec, functions)?;
    compiler.declare_root(spec.root, &spec.normalization_rules)?;
    compiler.settle_kinds()?;
    compiler.compile_checks(&spec.matches)?;
    compiler.compile_validators(&spec.validators)?;
    compiler.compile_conditions(&spec.conditions)?;
    for field in compiler.plan.subtree(FieldId::ROOT) {
        compiler.compile_visible_if(field)?;
        compiler.compile_required_if(field)?;
        compiler.compile_options(field)?;
        compiler.compile_compute(field)?;
        compiler.compile_files(field)?;
        compiler.compile_texts(field)?;
        compiler.verify_widget(field)?;
    }
    compiler.plan.title = compiler.compile_text(spec.title, FieldId::ROOT, &Path::root().key("title"))?;
    for step in spec.steps {
        compiler.compile_step(step)?;
    }
    compiler.provide_for_missing_rows();
    for (name, codecs) in spec.converters {
        compiler.compile_converters(name, &codecs)?;
    }
    let Compiler { mut plan, warnings, .. } = compiler;
    let graph = order::rank(&mut plan)?;
    order::list_opening_order(&mut plan);
    steps::find_what_steps_await(&mut plan, &graph);
    plan.shape = shape::digest(&plan);
    Ok(Compiled { plan, warnings })
}

impl<'a> Compiler<'a> {
    fn new(spec: &Spec, functions: &'a mut Functions) -> Built<Self> {
        let zone = spec.time_zone.as_deref().map(Zone::named).transpose();
        let rules = spec.normalization_rules.iter().filter_map(|id| match functions.get(*id) {
            Some(Code::NormalizationRule(rule)) => Some(rule.clone()),
            _ => None,
        });
        let plan = Plan {
            name: spec.name.clone(),
            has_review: spec.has_review,
            normalization_rules: rules.collect(),
            messages: spec.messages.clone(),
            limits: spec.limits,
            zone: zone.map_err(|cause| BuildError::new("time_zone", cause))?.unwrap_or_default(),
            is_inferred: !spec.is_declared,
            ..Plan::default()
        };
        Ok(Self { plan, functions, warnings: Vec::new(), typed: HashMap::default(), shortcuts: HashMap::default() })
    }

    fn compile_converters(&mut self, name: Text, codecs: &[(Text, FunctionId)]) -> Built {
        let place = Path::root().key("converters").key(&name);
        if Client::new(Default::default(), &name, &self.plan.converters).is_ok() {
            return Err(BuildError::new(place, format!("there is a converter group `{name}` already")));
        }
        let mut compiled = Vec::new();
        for (pattern, codec) in codecs {
            let Some(Code::Codec(codec)) = self.functions.get(*codec) else { continue };
            let place = place.key(pattern);
            codec.verify().map_err(|cause| BuildError::new(&place, cause))?;
            compiled.push((self.reachable_pattern(pattern, &place)?, codec.clone()));
        }
        self.plan.converters.push(Arc::new(Group::new(name, compiled)));
        Ok(())
    }
}
