//! The store behind `serve --files`.

use mannerly::store::Files;
use mannerly::store::object_store::aws::AmazonS3Builder;
use mannerly::store::object_store::prefix::PrefixStore;
use mannerly::{BoxError, Form, Kind};

/// Every visitor of `serve` is in one scope, so it needs more room than one person would.
const UNSUBMITTED_FILES: usize = 10_000;

pub(crate) fn store<'a>(
    place: Option<&str>,
    bytes: u64,
    forms: impl Iterator<Item = &'a Form>,
) -> Result<Option<Files>, String> {
    if let Some(place) = place {
        let files = open(place).map_err(|error| format!("--files: {error}"))?;
        return Ok(Some(files.unsubmitted_limit(UNSUBMITTED_FILES, bytes)));
    }
    for form in forms {
        if let Some(field) = form.fields().find(|field| field.kind() == Kind::File) {
            return Err(format!(
                "the form `{}` has the file field `{}`; use --files DIR to keep its uploads",
                form.name(),
                field.path()
            ));
        }
    }
    Ok(None)
}

fn open(place: &str) -> Result<Files, BoxError> {
    match place.split_once("://") {
        None => Files::local(place),
        Some(("s3", rest)) => {
            let (bucket, prefix) = rest.split_once('/').unwrap_or((rest, ""));
            Ok(Files::new(PrefixStore::new(AmazonS3Builder::from_env().with_bucket_name(bucket).build()?, prefix)))
        }
        Some((scheme, _)) => Err(format!("`{scheme}://` is not known; give a folder, or s3://BUCKET/PREFIX").into()),
    }
}
