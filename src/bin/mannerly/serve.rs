//! `mannerly serve`: a page and a socket for each form.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::io::Write;
use std::path::{Path, PathBuf};

use axum::Router;
use axum::response::{Html, Redirect};
use axum::routing::get;
use axum::serve::ListenerExt;
use mannerly::definition::Loader;
use mannerly::store::{Drafts, MemoryStore, RedisStore, Verdicts};
use mannerly::web::{Accepted, Guards, LiveForm, Rejected, Shutdown};
use mannerly::{BoxError, Form, Setup, Valid};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::exit::{Ended, Exit, complain};
use crate::files::load_form;
use crate::submissions::Submissions;
use crate::uploads;

/// Serve each form as a page at /NAME, with its socket at /NAME/ws
#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Definition files, or folders of them
    #[arg(required = true, value_name = "FORM|DIR")]
    forms: Vec<PathBuf>,
    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:3000")]
    listen: String,
    /// Append each submission to this file as a line of JSON; `{form}` in it stands for the form's name as in its URL
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Keep drafts and shared verdicts in this Redis, such as redis://host:6379, and not in memory
    #[arg(long, value_name = "URL")]
    redis: Option<String>,
    /// Keep uploads in this folder, or in S3 at s3://BUCKET/PREFIX with the AWS_ variables of the environment
    #[arg(long, value_name = "DIR|URL")]
    files: Option<String>,
    /// The bytes of uploads that may wait to be submitted
    #[arg(long, value_name = "BYTES", requires = "files", default_value_t = 16 << 30)]
    unsubmitted_bytes: u64,
    /// Show why each field is as it is, in a panel beside the page
    #[arg(long)]
    debug: bool,
    /// Let pages of this origin use the forms too
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Vec<String>,
    /// The sockets that each form may have open
    #[arg(long, value_name = "N", default_value_t = Guards::default().connections)]
    connections: usize,
    /// The messages that are read from each socket in a second
    #[arg(long, value_name = "N", default_value_t = Guards::default().messages_per_second)]
    messages_per_second: u32,
}

const NOT_IN_NAMES: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

pub(crate) async fn run(arguments: Arguments) -> Ended {
    let forms = load(&arguments.forms)?;
    let (verdicts, drafts) = stores(arguments.redis.as_deref())?;
    let files = uploads::store(arguments.files.as_deref(), arguments.unsubmitted_bytes, forms.values())?;
    let shutdown = Shutdown::new();
    let mut app = Router::new().route("/", index(&forms));
    for (name, form) in &forms {
        let live = live_form(name, form.clone(), &arguments)?.shutdown(shutdown.clone()).drafts(drafts.clone());
        let live = files.iter().cloned().fold(live, LiveForm::files);
        let setup = Setup::default().verdicts(verdicts.clone());
        let live = live.setup(move |()| std::future::ready(Ok::<_, Infallible>(setup.clone())));
        let without_slash = get(Redirect::permanent(&format!("../{name}")));
        app = app.nest(&format!("/{name}"), live.into_router()).route(&format!("/{name}/"), without_slash);
    }

    let listener = tokio::net::TcpListener::bind(&arguments.listen).await;
    let listener = listener.map_err(|error| format!("cannot listen on {}: {error}", arguments.listen))?;
    let mut stop = Stop::listen()?;
    for name in forms.keys() {
        // Whoever reads the first URL may then close the pipe.
        let _ = writeln!(std::io::stdout(), "http://{}/{name}", listener.local_addr()?);
    }
    if arguments.out.is_none() {
        complain("submissions are checked but not kept; use --out FILE to keep them");
    }
    // An update is a small write that must not wait for the one before it to be acknowledged.
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    let (stop_accepting, stopped) = tokio::sync::oneshot::channel::<()>();
    let server = axum::serve(listener, app).with_graceful_shutdown(async { drop(stopped.await) });
    let server = tokio::spawn(server.into_future());

    stop.signalled().await;
    drop(stop_accepting);
    let finished = async {
        shutdown.finish().await;
        // Every submit is done by now, and a client that never ends its request must not hold the exit.
        let _ = tokio::time::timeout(std::time::Duration::from_secs(5), server).await;
    };
    tokio::select! {
        () = finished => {}
        () = stop.signalled() => {}
    }
    Ok(Exit::Success)
}

fn stores(redis: Option<&str>) -> Result<(Verdicts, Drafts), String> {
    let Some(url) = redis else {
        return Ok((Verdicts::new(MemoryStore::default()), Drafts::new(MemoryStore::default())));
    };
    let redis = RedisStore::new(url).map_err(|error| format!("--redis: {error}"))?;
    Ok((Verdicts::new(redis.clone()), Drafts::new(redis)))
}

/// The forms by their names as they stand in a URL.
fn load(paths: &[PathBuf]) -> Result<BTreeMap<String, Form>, BoxError> {
    let mut forms = BTreeMap::new();
    for file in paths.iter().map(|path| definition_files(path)).collect::<Result<Vec<_>, _>>()?.concat() {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let mut form = load_form(&file)?;
        if form.name().is_empty() {
            form = Loader::new().load(&file)?.with(|builder| builder.name(&*stem)).build()?;
        }
        if form.fields().all(|field| field.path().starts_with('+')) {
            let cause = "a page needs `fields` to fill in; a list or a map at the top level is for `mannerly check`";
            return Err(format!("{}: {cause}", file.display()).into());
        }
        let name = utf8_percent_encode(form.name(), NOT_IN_NAMES).to_string();
        if name.trim_matches('.').is_empty() {
            return Err(format!("{}: `{name}` cannot be the name of a page", file.display()).into());
        }
        if let Some(twin) = forms.insert(name, form) {
            return Err(format!("{}: another form is named `{}` too", file.display(), twin.name()).into());
        }
    }
    Ok(forms)
}

fn definition_files(path: &Path) -> Result<Vec<PathBuf>, String> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error| format!("{}: {error}", path.display()))?;
    files.retain(|file| {
        let is_hidden = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let is_definition = |extension| ["yaml", "yml", "json"].iter().any(|known| extension == *known);
        file.is_file()
            && !is_hidden
            && file.extension().map(|found| found.to_ascii_lowercase()).as_deref().is_some_and(is_definition)
    });
    files.sort();
    if files.is_empty() {
        Err(format!("{}: the folder has no .yaml, .yml or .json file", path.display()))
    } else {
        Ok(files)
    }
}

fn live_form(name: &str, form: Form, arguments: &Arguments) -> Result<LiveForm, BoxError> {
    let path = |out: &PathBuf| out.to_str().map_or(out.clone(), |text| text.replace("{form}", name).into());
    let out = arguments.out.as_ref().map(path).map(Submissions::at).transpose()?;
    let mut guards = Guards::default();
    guards.connections = arguments.connections;
    guards.messages_per_second = arguments.messages_per_second;
    let live = LiveForm::new(form, move |valid, ()| keep(valid, out.clone())).guards(guards).explain(arguments.debug);
    Ok(arguments.allow_origin.iter().fold(live, |live, origin| live.allow_origin(origin)))
}

async fn keep(valid: Valid, out: Option<Submissions>) -> Result<Accepted, Rejected> {
    if let Some(out) = out {
        let json = serde_json::to_string(valid.value())?;
        tokio::task::spawn_blocking(move || out.append(&json)).await??;
    }
    Ok(Accepted::new())
}

fn index(forms: &BTreeMap<String, Form>) -> axum::routing::MethodRouter {
    if let [only] = forms.keys().collect::<Vec<_>>()[..] {
        return get(Redirect::to(&format!("./{only}")));
    }
    let page = maud::html! {
        (maud::DOCTYPE)
        html lang="en" {
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta name="color-scheme" content="light dark";
            title { "Forms" }
            main {
                h1 { "Forms" }
                ul { @for (name, form) in forms { li { a href={ "./" (name) } { (form.name()) } } } }
            }
        }
    };
    get(Html(page.0))
}

/// Ctrl-C, or a service manager's request to end.
struct Stop {
    #[cfg(unix)]
    signals: [tokio::signal::unix::Signal; 2],
}

impl Stop {
    #[cfg(unix)]
    fn listen() -> std::io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self { signals: [signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?] })
    }

    #[cfg(unix)]
    async fn signalled(&mut self) {
        let [interrupt, terminate] = &mut self.signals;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }

    #[cfg(not(unix))]
    fn listen() -> std::io::Result<Self> {
        Ok(Self {})
    }

    #[cfg(not(unix))]
    async fn signalled(&mut self) {
        let _ = tokio::signal::ctrl_c().await;
    }
}
