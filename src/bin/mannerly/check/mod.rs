//! `mannerly check`: a definition, and then the records of data files.

mod input;
mod output;

use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use futures::{FutureExt, Stream, StreamExt};
use mannerly::definition::Format;
use mannerly::{BoxError, Form, Locale, Report, Valid, Value};

use self::input::Entry;
use self::output::Output;
use crate::clock::Clock;
use crate::exit::{Ended, complain};
use crate::files::load_form;

const EXAMPLES: &str = "\
Examples:
  mannerly check signup.yaml
  mannerly check signup.yaml people.jsonl --json
  mannerly check order.yaml typed.json --converters text --locale de";

/// Check a definition, and then each record of the data files
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The definition, in JSON or YAML
    form: PathBuf,
    /// Files of JSON, JSON Lines or YAML, told apart by extension; `-` is standard input
    data: Vec<PathBuf>,
    /// Print a line of JSON for each record, in place of the report
    #[arg(long)]
    json: bool,
    /// The language of messages, and of what the `text` converters read
    #[arg(long, default_value = "en", value_name = "TAG")]
    locale: Locale,
    /// How values are spelled: `json`, `text` for what people type, or a group of the form's
    #[arg(long, default_value = "json", value_name = "GROUP")]
    converters: String,
    /// The format of all the data [default: by extension, or else json]
    #[arg(long)]
    format: Option<FormatName>,
    /// How many records may wait for their slow checks at once
    #[arg(long, default_value = "8", value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: u16,
    #[command(flatten)]
    clock: Clock,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Json,
    Jsonl,
    Yaml,
}

type Checked = Entry<Result<Valid, Report>>;

pub(crate) async fn run(arguments: Arguments) -> Ended {
    let form = load_form(&arguments.form)?;
    for warning in form.warnings() {
        complain(format_args!("warning: {warning}"));
    }
    arguments.verify(&form)?;
    let progress = input::progress_bar(&arguments.data);
    let mut output = Output::new(arguments.json, progress.clone());
    if arguments.data.is_empty() {
        let written = output.definition_alone(&arguments.form);
        return output.exit().after(written);
    }
    let format = arguments.format.map(|name| match name {
        FormatName::Json => Format::Json,
        FormatName::Jsonl => Format::JsonLines,
        FormatName::Yaml => Format::Yaml,
    });
    let results = input::entries(arguments.data.clone(), format, form.limits(), progress)
        .map(|entry| check(&form, &arguments, entry))
        .buffered(arguments.jobs.into());
    let written = print(results, &mut output).await;
    output.exit().after(written)
}

impl Arguments {
    /// Refuses once what would be wrong with every record.
    fn verify(&self, form: &Form) -> Result<(), BoxError> {
        if self.data.iter().filter(|file| input::is_standard_input(file)).count() > 1 {
            return Err("`-` stands twice, and standard input can be read only once".into());
        }
        let trial = form.check(Value::Absent).converters(&self.converters).now();
        trial.err().and_then(|report| report.refusal().cloned()).map_or(Ok(()), |refusal| Err(refusal.into()))
    }
}

async fn check(form: &Form, arguments: &Arguments, Entry { file, line, content }: Entry) -> Checked {
    let content = match content {
        Ok(value) => {
            let check = form.check(value).locale(arguments.locale.clone()).converters(&arguments.converters);
            Ok(check.clock(arguments.clock.reader()).await)
        }
        Err(refusal) => Err(refusal),
    };
    Entry { file, line, content }
}

async fn print(mut results: impl Stream<Item = Checked> + Unpin, output: &mut Output) -> io::Result<()> {
    loop {
        // Results are written in bulk, but never held back while the next is awaited.
        let next = match results.next().now_or_never() {
            Some(next) => next,
            None => {
                output.flush()?;
                results.next().await
            }
        };
        match next {
            Some(checked) => output.record(&checked)?,
            None => return output.finish(),
        }
    }
}
