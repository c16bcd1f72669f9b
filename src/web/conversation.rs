//! A page request as a client of the protocol, so that a POST meets the same rules and limits as a socket.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value as Json, json};

use super::page::Showing;
use super::posted::{Action, Posted, Recovery};
use super::view::{IssueView, View};
use crate::plan::{Body, FieldId, Is, Plan};
use crate::protocol::Connection;
use crate::value::{Path, Segment};
use crate::{Error, ErrorKind, Locale};

pub(super) struct Conversation {
    connection: Connection,
    last_id: u64,
    view: View,
}

impl Conversation {
    pub(super) async fn open(connection: Connection, locale: &Locale, start: Option<Recovery>) -> Result<Self, Error> {
        let mut conversation = Self { connection, last_id: 0, view: View::default() };
        let mut open = json!(start.unwrap_or_default());
        open["op"] = "open".into();
        open["converters"] = "text".into();
        open["locale"] = locale.to_string().into();
        conversation.look(open).await?;
        Ok(conversation)
    }

    pub(super) fn into_view(self) -> View {
        self.view
    }

    /// Does what the pressed button asks, and gives the page to show or else a redirect.
    pub(super) async fn act(mut self, plan: &Plan, posted: &Posted) -> Result<(View, Showing, Option<String>), Error> {
        let mut showing = Showing { is_posted: true, step: posted.step(), ..Showing::default() };
        showing.has_form_changed = posted.is_of_another_form(plan);
        // Which steps there are may hang on a slow condition.
        if !plan.steps.is_empty() {
            self.look(json!({ "op": "settle" })).await?;
        }
        let visible = self.view.visible_steps();
        let next = visible.iter().copied().find(|step| *step > showing.step);
        // A button that said Next never submits, though the answers may have hidden every later step.
        let next = next.or((posted.has_next() && showing.step < plan.steps.len()).then_some(showing.step));
        match posted.action() {
            _ if showing.has_form_changed => showing.step = 0,
            Action::Refresh => {}
            Action::Back => showing.step = visible.into_iter().rfind(|step| *step < showing.step).unwrap_or(0),
            Action::Rows(verb, path) => {
                showing.refusal = self.change_rows(verb, path).await.err().map(|e| e.to_string())
            }
            Action::Forward => {
                let step = next.and(plan.steps.get(showing.step)).map(|step| step.step.name.as_str());
                let mut answer = self.ask(json!({ "op": "submit", "step": step })).await?;
                match (answer["ok"] == true, next) {
                    (true, Some(next)) => showing.step = next,
                    (true, None) => {
                        showing.done = Some(answer["value"].take());
                        return Ok((self.view, showing, answer["redirect"].as_str().map(str::to_owned)));
                    }
                    (false, _) => {
                        showing.errors = serde_json::from_value(answer["issues"].take()).map_err(Error::bad_request)?;
                        showing.errors.retain(IssueView::is_error);
                    }
                }
            }
        }
        self.look(json!({ "op": "settle" })).await?;
        let at_fault = showing.errors.iter().filter_map(|error| step_at(plan, &self.view.field_at(&error.path)));
        showing.step = at_fault.fold(showing.step, usize::min);
        Ok((self.view, showing, None))
    }

    async fn change_rows(&mut self, verb: &str, path: &str) -> Result<(), Error> {
        let place = |list: &str, id: &str| {
            let ids = self.view.rows.get(list)?;
            Some((ids.iter().position(|known| id.parse() == Ok(*known))?, ids.len()))
        };
        let row = path.rsplit_once(".@").and_then(|(list, id)| Some((list, place(list, id)?)));
        let request = match (verb, row) {
            ("add", _) => {
                json!({ "op": "insert", "path": path, "index": self.view.rows.get(path).map_or(0, Vec::len) })
            }
            ("remove", Some((list, (at, _)))) => json!({ "op": "remove", "path": list, "index": at, "revert": true }),
            ("up", Some((list, (at, _)))) => {
                json!({ "op": "move", "path": list, "from": at, "to": at.saturating_sub(1) })
            }
            ("down", Some((list, (at, count)))) => {
                json!({ "op": "move", "path": list, "from": at, "to": (at + 1).min(count - 1) })
            }
            _ => return Err(Error::unknown_path("there is no such row")),
        };
        self.ask(request).await.map(drop)
    }

    async fn look(&mut self, request: Json) -> Result<(), Error> {
        self.view = serde_json::from_value(self.ask(request).await?).map_err(Error::bad_request)?;
        Ok(())
    }

    async fn ask(&mut self, mut request: Json) -> Result<Json, Error> {
        self.last_id += 1;
        request["id"] = self.last_id.into();
        let is_edit = request.get("path").is_some();
        self.connection.receive(&request.to_string()).await;
        loop {
            let message: Json = serde_json::from_str(&self.connection.next().await).map_err(Error::bad_request)?;
            if message["type"] == "error" {
                let kind = if message["code"] == "limit" { ErrorKind::Limit } else { ErrorKind::BadRequest };
                return Err(Error::new(kind, message["message"].as_str().unwrap_or_default()));
            }
            if message[if is_edit { "ack" } else { "id" }] == self.last_id {
                return Ok(message);
            }
        }
    }
}

/// The step on which a page shows the field, unless that is the last one reached.
fn step_at(plan: &Plan, path: &Path) -> Option<usize> {
    let mut id = FieldId::ROOT;
    for segment in Path::split(path.as_str()).map_while(Result::ok) {
        let Segment::Key(key) = segment else { break };
        id = plan[id].member(&key)?;
    }
    let is_put_off = plan[id].is(Is::SECRET) && !matches!(plan[id].body, Body::Object(_));
    plan[id].details.step.filter(|_| !is_put_off)
}

/// A redirect's target with nothing that a header cannot hold.
pub(super) fn location(target: &str) -> String {
    const UNFIT: &AsciiSet = &CONTROLS.add(b' ');
    utf8_percent_encode(target, UNFIT).to_string()
}
