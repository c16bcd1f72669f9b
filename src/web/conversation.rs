//! A page request as a client of the protocol, so that a POST meets the same rules and limits as a socket.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value as Json, json};

use super::controls::is_lost_by_posts;
use super::page::{Found, Showing};
use super::posted::{Action, Carried, Posted, Recovery};
use super::view::{IssueView, OptionView, View};
use crate::description::{Description, FieldDescription};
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
        open["lean"] = true.into();
        open["converters"] = "text".into();
        open["locale"] = locale.to_string().into();
        conversation.look(open).await?;
        Ok(conversation)
    }

    pub(super) fn into_view(self) -> View {
        self.view
    }

    pub(super) async fn into_settled_view(mut self) -> Result<View, Error> {
        self.look(json!({ "op": "settle" })).await?;
        Ok(self.view)
    }

    /// Does what the pressed button asks, and gives the page to show or else a redirect.
    pub(super) async fn act(
        mut self,
        description: &Description,
        posted: &Posted,
    ) -> Result<(View, Showing, Option<String>), Error> {
        let Carried { step, is_review, returns_to_review, .. } = posted.carried;
        let mut showing = Showing { is_posted: true, step, ..Showing::default() };
        showing.has_form_changed = posted.is_of_another_form(description);
        showing.is_review = is_review && description.review && !showing.has_form_changed;
        showing.returns_to_review = returns_to_review && description.review && !showing.has_form_changed;
        // Which steps there are may hang on a slow condition.
        if !description.steps.is_empty() {
            self.look(json!({ "op": "settle" })).await?;
        }
        match posted.action() {
            _ if showing.has_form_changed => showing.step = 0,
            // The person must hear of it before the form goes on without the file.
            Action::Forward | Action::Back if !posted.refused_uploads.is_empty() => {}
            Action::Refresh => {}
            Action::RemoveFile(path, _) => showing.focus = Some(path.into()),
            Action::Back => self.go_back(&mut showing),
            Action::Change(path) => {
                showing.step = step_at(description, path).unwrap_or(description.steps.len());
                (showing.is_review, showing.returns_to_review, showing.focus) = (false, true, Some(path.into()));
            }
            Action::Search(path, query) => self.search(path, query, &mut showing).await,
            Action::Rows(verb, path) => {
                showing.refusal = self.change_rows(verb, path).await.err().map(|error| error.to_string())
            }
            Action::Forward => {
                let redirect = self.go_forward(description, posted, &mut showing).await?;
                if showing.done.is_some() {
                    return Ok((self.view, showing, redirect));
                }
            }
        }
        self.look(json!({ "op": "settle" })).await?;
        self.show_errors(description, posted, &mut showing);
        Ok((self.view, showing, None))
    }

    fn go_back(&self, showing: &mut Showing) {
        showing.returns_to_review = false;
        if !std::mem::take(&mut showing.is_review) {
            showing.step = self.view.visible_steps().into_iter().rfind(|step| *step < showing.step).unwrap_or(0);
        }
    }

    /// Checks the step, checks the whole form for its review, or submits it. Gives the handler's redirect.
    async fn go_forward(
        &mut self,
        description: &Description,
        posted: &Posted,
        showing: &mut Showing,
    ) -> Result<Option<String>, Error> {
        let next = self.view.visible_steps().into_iter().find(|step| *step > showing.step);
        // A button that said Next never submits, though the answers may have hidden every later step.
        let stays = posted.carried.has_next && showing.step < description.steps.len() && !description.review;
        let next = next.or(stays.then_some(showing.step)).filter(|_| !showing.is_review && !showing.returns_to_review);
        let is_check = next.is_none() && description.review && !showing.is_review;
        let step = next.and(description.steps.get(showing.step)).map(|step| step.name.as_str());
        let mut answer = self.ask(json!({ "op": if is_check { "check" } else { "submit" }, "step": step })).await?;
        if answer["ok"] != true {
            showing.errors = serde_json::from_value(answer["issues"].take()).map_err(Error::bad_request)?;
            showing.errors.retain(IssueView::is_error);
        }
        if is_check {
            // The review asks for the passwords that this page has not.
            let is_last = self.view.visible_steps().last().is_none_or(|last| *last <= showing.step);
            let is_here = |field| description.step_of(field).map_or(is_last, |step| step == showing.step);
            showing.errors.retain(|error| lost_field(description, &error.path).is_none_or(is_here));
            showing.is_review = showing.errors.is_empty();
            showing.returns_to_review &= !showing.is_review;
        }
        match next {
            Some(next) if answer["ok"] == true => showing.step = next,
            Some(_) => {}
            None if answer["ok"] == true && !is_check => showing.done = Some(answer["value"].take()),
            None => showing.step = description.steps.len(),
        }
        Ok(answer["redirect"].as_str().map(str::to_owned))
    }

    async fn search(&mut self, path: &str, query: &str, showing: &mut Showing) {
        let answer = self.ask(json!({ "op": "search", "path": path, "query": query.trim() })).await;
        let options =
            answer.ok().and_then(|mut answer| serde_json::from_value::<Vec<OptionView>>(answer["options"].take()).ok());
        let options = options.map(|options| options.iter().map(OptionView::to_choice).collect());
        showing.found = Some(Found { path: path.into(), query: query.into(), options });
        showing.focus = Some(path.into());
    }

    /// Puts the uploads that were refused on their fields, and goes back to the first step at fault.
    fn show_errors(&mut self, description: &Description, posted: &Posted, showing: &mut Showing) {
        for refusal in &posted.refused_uploads {
            let same_field = posted.refused_uploads.iter().filter(|other| other.path == refusal.path);
            if let Some(state) = self.view.fields.get_mut(&refusal.path) {
                state.touched = true;
                state.issues = same_field.cloned().collect();
            }
            showing.errors.push(refusal.clone());
        }
        for error in &showing.errors {
            let is_asked_here =
                lost_field(description, &error.path).is_some() && (showing.is_review || !description.review);
            if !is_asked_here && !error.path.is_empty() {
                showing.is_review = false;
                let field = self.view.field_at(&error.path);
                showing.step = showing.step.min(step_at(description, field.as_str()).unwrap_or(usize::MAX));
            }
        }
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
        let is_edit = request.get("path").is_some() && request["op"] != "search";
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

fn step_at(description: &Description, path: &str) -> Option<usize> {
    description.step_of(description.field(path)?)
}

/// The password that an issue is in, if no POST brings it back.
fn lost_field<'a>(description: &'a Description, path: &str) -> Option<&'a FieldDescription> {
    let mut outer = Path::root();
    Path::split(path).map_while(Result::ok).find_map(|segment| {
        let Segment::Key(key) = segment else { return None };
        outer = outer.key(&key);
        description.field(&outer).filter(|field| is_lost_by_posts(field))
    })
}

/// A redirect's target with nothing that a header cannot hold.
pub(super) fn location(target: &str) -> String {
    const UNFIT: &AsciiSet = &CONTROLS.add(b' ');
    utf8_percent_encode(target, UNFIT).to_string()
}
