//! Where files meet forms and instances.

use bytes::Bytes;
use futures::{Stream, TryStreamExt};

use super::Setup;
use super::driver::Shared;
use crate::BoxError;
use crate::form::Form;
use crate::store::{Destination, Files, Upload, UploadError};
use crate::value::Value;

impl Files {
    /// Streams a file into the store, for the field at `path` and the scope of `setup`. Set the field to the result.
    /// A router does this for its page; it is here for a transport of your own.
    ///
    /// # Errors
    /// See [`UploadError`].
    ///
    /// # Cancel safety
    /// Dropping the future removes what it has written.
    pub async fn receive(
        &self,
        form: &Form,
        setup: &Setup,
        path: &str,
        name: &str,
        body: impl Stream<Item = Result<impl Into<Bytes>, impl Into<BoxError>>>,
    ) -> Result<Upload, UploadError> {
        let destination = Destination::new(&form.plan, &setup.scope, path)?;
        self.store(&destination, name, None, body.map_ok(Into::into).map_err(Into::into)).await
    }
}

impl Shared {
    /// Lets the instance's uploads last as long as the draft that was just saved. It does so once in a period at most.
    pub(super) fn renew_uploads(&self, last_renewal: &mut tokio::time::Instant) {
        let Some(files) = self.runner.as_ref().and_then(|runner| runner.files.clone()) else { return };
        if last_renewal.elapsed() < files.upkeep_period() / 2 {
            return;
        }
        *last_renewal = tokio::time::Instant::now();
        let ids: Vec<Value> = self.inspector(&self.lock().state).uploads().into_iter().map(|(_, id)| id).collect();
        tokio::spawn(async move {
            if let Err(cause) = files.renew(&ids).await {
                tracing::warn!(%cause, "an upload could not be renewed");
            }
        });
    }
}
