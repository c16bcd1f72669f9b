//! Reads the data files on a thread of its own, a few records ahead of the checks.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use futures::Stream;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use mannerly::definition::{Format, Records};
use mannerly::{Limits, Value};
use tokio::sync::mpsc;

use crate::files::in_file;

const RECORDS_AHEAD: usize = 64;

/// A record with its file and line, or why there is none.
pub(super) struct Entry<T = Value> {
    pub(super) file: Arc<str>,
    pub(super) line: Option<usize>,
    pub(super) content: Result<T, String>,
}

pub(super) fn is_standard_input(file: &Path) -> bool {
    file == Path::new("-")
}

/// A bar of the bytes read, which is hidden until it is given a target.
pub(super) fn progress_bar(files: &[PathBuf]) -> ProgressBar {
    let size = |file: &PathBuf| fs::metadata(file).ok().filter(|about| about.is_file() && !is_standard_input(file));
    let total: Option<u64> = files.iter().map(|file| size(file).map(|about| about.len())).sum();
    let template =
        if total.is_some() { "{wide_bar} {bytes} of {total_bytes}, {eta} left" } else { "{spinner} {bytes}" };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden()).with_style(style)
}

/// The thread is not tokio's, so that waiting for standard input never holds up the exit.
pub(super) fn entries(
    files: Vec<PathBuf>,
    format: Option<Format>,
    limits: Limits,
    progress: ProgressBar,
) -> impl Stream<Item = Entry> {
    let (sender, mut receiver) = mpsc::channel(RECORDS_AHEAD);
    std::thread::spawn(move || {
        let mut entries = files.iter().flat_map(|file| entries_of(file, format, limits, &progress));
        entries.try_for_each(|entry| sender.blocking_send(entry).ok())
    });
    futures::stream::poll_fn(move |context| receiver.poll_recv(context))
}

fn entries_of(
    path: &Path,
    format: Option<Format>,
    limits: Limits,
    progress: &ProgressBar,
) -> Box<dyn Iterator<Item = Entry>> {
    let (file, opened): (Arc<str>, io::Result<Box<dyn Read + Send>>) = match is_standard_input(path) {
        true => ("standard input".into(), Ok(Box::new(io::stdin()))),
        false => (path.display().to_string().into(), File::open(path).map(|opened| Box::new(opened) as _)),
    };
    let reader = match opened {
        Ok(reader) => progress.wrap_read(reader),
        Err(error) => {
            return Box::new([Entry { content: Err(format!("{file}: {error}")), file, line: None }].into_iter());
        }
    };
    let format = format.or(Format::of(path));
    Box::new(Records::new(reader, format.unwrap_or(Format::Json), limits).map(move |read| match read {
        Ok(record) => Entry { file: file.clone(), line: Some(record.line), content: Ok(record.value) },
        Err(error) => {
            let has_more = format == Some(Format::Json) && error.cause().ends_with("trailing characters");
            let advice = if format.is_none() && error.line().is_some() || has_more {
                " (it was read as one JSON value; see --format)"
            } else {
                ""
            };
            Entry { file: file.clone(), line: error.line(), content: Err(in_file(&file, &error) + advice) }
        }
    }))
}
