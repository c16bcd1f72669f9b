//! File fields: the types that they take, and the slow test that their uploads are in the store.

use super::{Built, Compiler};
use crate::BuildError;
use crate::expr::{Expr, Op};
use crate::plan::{FieldId, Is};
use crate::predicate::{Call, Work};
use crate::value::Text;

impl Compiler<'_> {
    pub(super) fn compile_files(&mut self, id: FieldId) -> Built {
        let field = &mut self.plan[id];
        if !field.is(Is::FILE) {
            return Ok(());
        }
        let details = &mut field.details;
        if !cfg!(feature = "files") {
            return Err(BuildError::new(details.place.key("type"), "`file` needs mannerly's `files` feature"));
        }
        for written in &mut details.spec.file.accept {
            let refusal = || {
                let cause = format!("`{written:.100}` is no type such as `application/pdf`, `image/*` or `.docx`");
                BuildError::new(details.place.key("accept"), cause)
            };
            *written = media_type(written).ok_or_else(refusal)?;
        }
        let stored = Expr::from(Op::Slow(self.functions.add_call(Call::new("file", Work::StoredFiles))));
        details.stored_files = Some(stored.clone());
        field.shortcut = None;
        let whole = Expr::new(Op::And, [stored].into_iter().chain(field.check.clone()));
        let own_rule = field.own_rule;
        self.plan[own_rule].logic.expr = whole;
        self.plan[own_rule].is_slow = true;
        self.plan.has_slow_rules = true;
        self.plan.has_files = true;
        Ok(())
    }
}

fn media_type(written: &str) -> Option<Text> {
    let written = written.to_ascii_lowercase();
    #[cfg(feature = "files")]
    if let Some(extension) = written.strip_prefix('.') {
        return mime_guess::from_ext(extension).first_raw().map(Text::from);
    }
    let is_token = |token: &str| {
        !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".+-_".contains(&byte))
    };
    let (family, subtype) = written.split_once('/')?;
    (is_token(family) && (is_token(subtype) || subtype == "*")).then(|| written.as_str().into())
}
