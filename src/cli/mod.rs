//! The command line.

mod analyze;
mod arguments;
mod convert;
mod demo;
mod input;
mod output;
mod solve;
mod terminal;
mod verify;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::limits::Limits;
use crate::server::{self, Error, Settings};
use arguments::LimitArgs;

/// Runs the `nearopt` command with the process's arguments.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    start_logging(cli.log.as_deref());
    // A file that may grow no larger is an error to report, not a reason to die.
    // SAFETY: ignoring a signal installs no handler.
    #[cfg(unix)]
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN)
    };
    let limits = cli.limits.or_defaults();
    let outcome = match cli.command {
        Some(Command::Solve(command)) => command.run(&limits),
        Some(Command::Analyze(command)) => command.run(&limits),
        Some(Command::Verify(command)) => command.run(&limits),
        Some(Command::Convert(command)) => command.run(&limits),
        Some(Command::Serve(command)) => command.run(limits),
        Some(Command::Demo) => demo::run(),
        Some(Command::Completions { shell }) => output::print(|out| {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "nearopt", &mut script);
            Ok(out.write_all(&script)?)
        })
        .map(|()| Exit::Success),
        None if cli.stdio => cli.serve.run(limits),
        None => {
            write!(std::io::stderr(), "{}", Cli::command().render_help()).ok();
            Ok(Exit::Usage)
        }
    };
    ExitCode::from(outcome.unwrap_or_else(|error| report(&error)) as u8)
}

/// Near-optimal vertex covers, independent sets, colourings and triangle packings, with proof of
/// how near.
#[derive(Parser)]
#[command(name = "nearopt", version, after_help = EXAMPLES, after_long_help = [EXAMPLES, EXIT_CODES].join("\n\n"))]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// The same as `serve`, for editors that start a language server this way
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    serve: Serve,
    /// Log to standard error: error, warn, info or debug
    #[arg(long, global = true, env = "NEAROPT_LOG", value_name = "LEVEL", display_order = 900)]
    log: Option<String>,
    #[command(flatten)]
    limits: LimitArgs,
}

const EXAMPLES: &str = "\
Examples:
  nearopt solve network.txt --problem vertex-cover --time-limit 2s
  nearopt solve exams.csv --problem coloring --output timetable.svg
  nearopt analyze network.txt";

const EXIT_CODES: &str = "\
Exit codes:
  0    success
  1    `verify` found the solution invalid, or `serve` got exit without shutdown
  2    wrong arguments
  3    a file could not be read, understood or written
  4    no solution exists, or the request is not supported
  5    a limit was passed
  70   a bug in nearopt
  130  interrupted; the best answer so far was printed";

#[derive(Clone, Copy)]
enum Exit {
    Success = 0,
    Negative = 1,
    Usage = 2,
    BadInput = 3,
    Refused = 4,
    Limit = 5,
    Bug = 70,
    Interrupted = 130,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a problem on a graph file
    Solve(solve::Solve),
    /// Tell how far a graph is from each easy class, and which vertices are to blame
    Analyze(analyze::Analyze),
    /// Check a solution from any source
    Verify(verify::Verify),
    /// Write a graph in another format, or draw it
    Convert(convert::Convert),
    /// Speak JSON-RPC on standard input and output
    Serve(ServeCommand),
    /// Watch the daemon load, solve, edit and re-solve an example
    Demo,
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
struct ServeCommand {
    /// Accepted for editors that add it; there is no other transport
    #[arg(long = "stdio")]
    _stdio: bool,
    #[command(flatten)]
    serve: Serve,
}

#[derive(Args)]
struct Serve {
    /// When serving, read and write files only inside this folder
    #[arg(long, value_name = "FOLDER")]
    root: Option<PathBuf>,
    /// vscode-languageclient adds this, and sends the same id in `initialize`
    #[arg(long = "clientProcessId", hide = true)]
    _client_process_id: Option<u32>,
}

impl ServeCommand {
    fn run(self, limits: Limits) -> Result<Exit, Error> {
        self.serve.run(limits)
    }
}

impl Serve {
    fn run(self, limits: Limits) -> Result<Exit, Error> {
        let canonical = |root: PathBuf| {
            let folder = root.canonicalize().ok().filter(|root| root.is_dir());
            let advice = || format!("--root {} is not a folder; check the path", root.display());
            folder.ok_or_else(|| Error::failed("io", advice()))
        };
        let root = self.root.map(canonical).transpose()?;
        let code = server::serve_stdio(Settings { limits, root });
        Ok(if code == 0 { Exit::Success } else { Exit::Negative })
    }
}

/// Quiet unless asked, since some editors show all of standard error as errors.
fn start_logging(filter: Option<&str>) {
    if let Some(filter) = filter {
        tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_writer(std::io::stderr)
            .log_internal_errors(false)
            .init();
    }
}

fn report(error: &Error) -> Exit {
    writeln!(std::io::stderr(), "error: {}", arguments::with_flag_names(&error.0.message)).ok();
    match error.kind() {
        Some("io" | "parse" | "unknownVertex") => Exit::BadInput,
        Some("limit") => Exit::Limit,
        Some(_) => Exit::Refused,
        None if error.is_cancellation() => Exit::Interrupted,
        None if error.0.code == jsonrpc_core::ErrorCode::InvalidParams => Exit::Usage,
        None => Exit::Bug,
    }
}
