//! The route for uploads, and the store behind it.

use std::sync::{Arc, Once};

use axum::Router;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::IntoResponse;
use axum::routing::post;

use super::{Answer, Site};
use crate::store::Files;
use crate::web::uploads::{Uploader, keep_sweeping, shared_with_origin};
use crate::{Locale, Setup};

pub(super) fn add<S: Clone + Send + Sync + 'static>(routes: Router<S>, site: &Arc<Site<S>>) -> Router<S> {
    if !site.live.form.plan.has_files {
        return routes;
    }
    // A router may be made before there is a runtime. Then its first upload starts the sweeps.
    let sweeping = Arc::new(Once::new());
    site.start_sweeping(&sweeping);
    let (for_upload, for_preflight) = (site.clone(), site.clone());
    let upload = post(|State(state): State<S>, request: Request| async move {
        for_upload.start_sweeping(&sweeping);
        for_upload.upload(request, &state).await
    });
    let preflight = |request: Parts| async move {
        for_preflight.admit(&request).map(|()| shared_with_origin(StatusCode::NO_CONTENT.into_response(), &request))
    };
    routes.route("/files", upload.options(preflight))
}

impl<S: Clone + Send + Sync + 'static> Site<S> {
    /// The setup with the router's store, unless it has one of its own.
    pub(super) fn with_files(&self, mut setup: Setup) -> Answer<Setup> {
        setup.files = setup.files.map(|own| self.lasting_as_drafts(own)).or_else(|| self.files());
        if setup.files.is_none() && self.live.form.plan.has_files {
            return Err(self.unopenable("it has a file field; give it a store with `LiveForm::files`"));
        }
        Ok(setup)
    }

    pub(super) fn uploader<'a>(&'a self, setup: &'a Setup, locale: &'a Locale) -> Option<Uploader<'a>> {
        let files = setup.files.as_ref().filter(|_| self.live.form.plan.has_files)?;
        Some(Uploader { form: &self.live.form, files, setup, locale })
    }

    async fn upload(&self, request: Request, state: &S) -> Answer {
        let (mut request, body) = request.into_parts();
        self.admit(&request)?;
        let answer = async {
            let (setup, locale) = self.setup(&mut request, state).await?;
            // Whoever may not submit the form may not upload to it either.
            drop((self.live.handler)(&mut request, state).await?);
            let uploader = self.uploader(&setup, &locale).ok_or_else(|| StatusCode::NOT_FOUND.into_response())?;
            Ok(uploader.take_body(&request, body).await)
        };
        let answer: Answer = answer.await;
        Ok(shared_with_origin(answer.into_response(), &request))
    }

    fn files(&self) -> Option<Files> {
        self.live.settings.files.clone().map(|files| self.lasting_as_drafts(files))
    }

    fn lasting_as_drafts(&self, files: Files) -> Files {
        match &self.live.settings.drafts {
            Some(drafts) => files.or_ttl(drafts.time_to_live()),
            None => files,
        }
    }

    fn start_sweeping(self: &Arc<Self>, once: &Once) {
        if let (Some(files), Ok(runtime)) = (self.files(), tokio::runtime::Handle::try_current()) {
            once.call_once(|| drop(runtime.spawn(keep_sweeping(files, Arc::downgrade(self)))));
        }
    }
}
