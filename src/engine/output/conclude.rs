//! The result of a submit or a one-shot check.

use super::issues::Rules;
use super::report::Details;
use super::{Inspector, Report, Valid};
use crate::engine::Loc;
use crate::engine::read::View;
use crate::expr::Status;
use crate::message::Issue;
use crate::plan::Is;
use crate::value::Value;

impl Inspector<'_> {
    /// The value, if every rule has passed it just as it is.
    pub(crate) fn conclude(&self) -> Result<Valid, Report> {
        let mut details = self.details(&[Loc::ROOT], self.form_status(), Rules::All);
        let mut value = Value::Absent;
        let mut raised = Vec::new();
        if details.status == Status::Valid {
            value = self.reader().gather(Loc::ROOT, View::Submitted, &mut raised);
            let submitted = self.uploads().into_iter().filter(|(at, _)| self.tree.cell(*at).is_active());
            details.uploads = submitted.map(|(at, id)| (self.tree.path_by_index(at), id)).collect();
        }
        for (at, raised) in raised {
            let path = self.tree.path_by_index(at);
            let (status, issue) = match raised {
                Ok(issue) if self.plan[at.field].is(Is::SECRET) => {
                    (Status::Invalid, issue.with_param("actual", Value::Absent))
                }
                Ok(issue) => (Status::Invalid, issue),
                Err(cause) => {
                    details.failures.push((path.clone(), cause));
                    (Status::Failed, Issue::unavailable())
                }
            };
            details.status = details.status.max(if issue.is_error() { status } else { Status::Valid });
            details.issues.push(issue.located(&path));
        }
        if details.status == Status::Valid { Ok(Valid::new(value, details)) } else { Err(Report::new(details)) }
    }

    pub(super) fn details(&self, fields: &[Loc], status: Status, rules: Rules) -> Details {
        let mut details = Details::new(status, self.plan.messages.clone(), self.session.client.locale.clone());
        details.issues = self.reported_issues(fields, rules);
        if details.issues.iter().any(|(_, issue)| issue.is_unavailable()) {
            details.failures = self.failures();
        }
        if let Some(log) = &self.state.cleaning_log {
            details.changes.clone_from(&log.changes);
        }
        details
    }
}
