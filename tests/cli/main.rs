//! The `mannerly` binary, run as a process.

mod check;
mod import;
mod remote;
mod run;
mod serve;
#[allow(dead_code)]
#[path = "../remote/service.rs"]
mod service;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value as Json;
use tempfile::TempDir;

const FORM: &str = "version: 1
fields:
  name: { required: true }
  age: { type: integer, check: [{ at_least: 18 }, { at_most: 120, severity: warning }] }
";

/// A working directory for the binary.
struct Folder(TempDir);

#[derive(Debug)]
struct Ended {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    /// With `definition` as `form.yaml`.
    fn new(definition: &str) -> Self {
        Self(tempfile::tempdir().unwrap()).with("form.yaml", definition)
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), contents).unwrap();
        self
    }

    /// Spaces separate the arguments.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mannerly"));
        command.args(arguments.split_whitespace()).current_dir(&self.0).env_remove("MANNERLY_LOG");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Ended {
        self.feed(arguments, "")
    }

    fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Ended {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        std::thread::spawn(move || stdin.write_all(&input));
        Ended::of(child)
    }
}

impl Ended {
    fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    fn lines(&self) -> Vec<Json> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// What each line of JSON has under `key`.
    fn column(&self, key: &str) -> Json {
        self.lines().iter().map(|line| line[key].clone()).collect()
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        assert!(self.code == 2 && self.err.contains(words), "{self:?}");
    }
}

#[test]
fn help_lists_the_commands_and_exit_codes() {
    let folder = Folder::new(FORM);
    let help = folder.run("--help");
    assert!(help.code == 0 && ["check", "run", "Exit codes"].iter().all(|word| help.out.contains(word)), "{help:?}");
    assert!(folder.run("check --help").out.contains("--converters"));
    assert!(folder.run("run --help").out.contains("--initial"));
    folder.run("chek form.yaml").assert_refused("check");
    folder.run("").assert_refused("Usage");
}
