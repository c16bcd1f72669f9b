//! `mannerly import`: a definition from a JSON Schema.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use mannerly::definition::Loader;

use crate::exit::{Ended, Exit};

const EXAMPLE: &str = "\
Example:
  mannerly import signup.schema.json > signup.yaml

What has no form of its own is kept as a `schema` check. Nothing is fetched.";

/// Print a definition made from a JSON Schema
#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Arguments {
    /// The schema, of draft 7 or 2020-12, in JSON or YAML
    schema: PathBuf,
}

pub(crate) fn run(Arguments { schema }: Arguments) -> Ended {
    let definition = Loader::new().import_file(schema)?;
    Exit::Success.after(io::stdout().write_all(definition.as_bytes()))
}
