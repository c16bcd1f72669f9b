//! Resolving a binding: its paths become fields, and its predicates and expressions get their types.

use super::{Built, Compiler};
use crate::expr::{Expr, Op};
use crate::plan::{Extent, Input, Reading};
use crate::value::Path;
use crate::{BuildError, Error};

const DEEPEST: usize = 64;

impl Compiler<'_> {
    pub(super) fn resolve_binding(&mut self, binding: &Expr, reading: Reading, place: &Path) -> Built<Expr> {
        self.resolve_nested(binding, reading, place, 0)
    }

    fn resolve_nested(&mut self, binding: &Expr, reading: Reading, place: &Path, depth: usize) -> Built<Expr> {
        if depth > DEEPEST {
            return Err(BuildError::new(place, Error::limit("the nesting of bindings", DEEPEST, "levels")));
        }
        let args = binding.args();
        match binding.op() {
            Op::Bind if args.len() > 1 => self.resolve_bind(&args[0], &args[1..], place),
            Op::Assert => {
                // A condition's expression stands where the binding would, and a validator's under a key.
                let place = if reading == Reading::Validator { place.key("assert") } else { place.clone() };
                Ok(binding.with_args([self.resolve_worded(&args[0], &place)?]))
            }
            Op::ReportOn => {
                let mut resolved = vec![self.resolve_nested(&args[0], reading, place, depth)?];
                for path in args[1..].iter().filter_map(Expr::as_path) {
                    let fields = self.resolve_all(path, &place.key("report_on"))?;
                    resolved.extend(fields.into_iter().map(|id| Op::Field(Input::new(id, Extent::Visibility)).into()));
                }
                Ok(binding.with_args(resolved))
            }
            Op::Or | Op::All if !args.is_empty() => {
                let is_any = matches!(binding.op(), Op::Or);
                let branches = place.key(if is_any { "any" } else { "all" });
                let mut resolved = Vec::new();
                for (index, branch) in args.iter().enumerate() {
                    resolved.push(self.resolve_nested(branch, reading, &branches.index(index), depth + 1)?);
                }
                if is_any && binding.warns() {
                    return Err(BuildError::new(
                        place,
                        "a warning cannot stand inside `any`, which would then always hold",
                    ));
                }
                Ok(binding.with_args(resolved))
            }
            _ => Err(BuildError::new(place, "a binding needs something to test, and this list is empty")),
        }
    }

    fn resolve_bind(&mut self, predicate: &Expr, paths: &[Expr], place: &Path) -> Built<Expr> {
        let inputs = paths.iter().filter_map(Expr::as_path).map(|path| self.resolve(path, place));
        let inputs = inputs.collect::<Built<Vec<_>>>()?;
        let predicate = self.fit_predicate(predicate, &inputs, &place.key("check"))?;
        let mut args = vec![predicate.clone()];
        for input in inputs {
            args.push(Op::Field(Input { extent: self.extent(input.field, &predicate), ..input }).into());
        }
        Ok(Expr::new(Op::Bind, args))
    }

    /// An expression, under any message and severity.
    fn resolve_worded(&self, test: &Expr, place: &Path) -> Built<Expr> {
        if !matches!(test.op(), Op::Source(_)) {
            return test.try_map_args(|inner| self.resolve_worded(inner, place));
        }
        let checked = self.check_types(test, place)?;
        self.require_test(&checked, place)?;
        Ok(checked.expr)
    }
}
