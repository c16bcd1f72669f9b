//! The command line. Each subcommand has a module with its `Arguments` and a `run`.

mod check;
mod clock;
mod exit;
mod files;
mod import;
mod run;
mod serve;
mod submissions;
mod uploads;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use crate::exit::{Exit, complain};

const AFTER_HELP: &str = "\
Exit codes:
  0  valid
  1  invalid
  2  a bad call, file or definition
  3  could not be checked

Set MANNERLY_LOG=mannerly=debug to trace each slow check on standard error.";

/// Checks data against forms that are defined in JSON or YAML, and runs them live.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Run(run::Arguments),
    Serve(serve::Arguments),
    Import(import::Arguments),
}

#[tokio::main]
async fn main() -> ExitCode {
    let Cli { command } = Cli::parse();
    // `check` reports each failed call itself, with its record.
    start_tracing(if matches!(command, Command::Check(_)) { "off" } else { "warn" });
    let ended = match command {
        Command::Check(arguments) => check::run(arguments).await,
        Command::Run(arguments) => run::run(arguments).await,
        Command::Serve(arguments) => serve::run(arguments).await,
        Command::Import(arguments) => import::run(arguments),
    };
    let exit = ended.unwrap_or_else(|error| {
        complain(error);
        Exit::Refused
    });
    exit.into()
}

fn start_tracing(default_level: &str) {
    let filter = EnvFilter::new(std::env::var("MANNERLY_LOG").as_deref().unwrap_or(default_level));
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .log_internal_errors(false)
        .init();
}
