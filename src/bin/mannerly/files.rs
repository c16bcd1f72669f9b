//! The files that several subcommands read.

use std::fs::File;
use std::path::Path;

use mannerly::definition::{Format, LoadError, Loader, Records};
use mannerly::{BoxError, Form, Limits, Model};

pub(crate) fn load_form(file: &Path) -> Result<Form, LoadError> {
    Loader::new().load(file)?.build()
}

/// The one record in a JSON or YAML file.
pub(crate) fn load_model(file: &Path, limits: Limits) -> Result<Model, BoxError> {
    let name = file.display().to_string();
    let opened = File::open(file).map_err(|error| format!("{name}: {error}"))?;
    let records = Records::new(opened, Format::of(file).unwrap_or(Format::Json), limits);
    let mut records = records.map(|read| read.map_err(|error| in_file(&name, &error)));
    match (records.next().transpose()?, records.next().transpose()?) {
        (Some(only), None) => Ok(only.value.into()),
        (_, Some(second)) => {
            Err(format!("{name}, line {}: a second record, where one is expected", second.line).into())
        }
        (None, None) => Err(format!("{name}: the file is empty").into()),
    }
}

/// A record's error, worded like a definition's.
pub(crate) fn in_file(name: &str, error: &LoadError) -> String {
    if error.line().is_some() { format!("{name}, {error}") } else { format!("{name}: {error}") }
}
