//! The command line, which translates flags to `api`. Only `serve`, `lsp` and `mcp` know the server.

mod analyze;
mod arguments;
mod checkpoint;
mod convert;
mod demo;
mod exit;
mod files;
mod form;
mod guarantees;
mod input;
mod logging;
mod output;
mod plan_summary;
mod require;
mod run;
mod signals;
mod solution_files;
mod solve;
mod summary;
mod terminal;
mod verify;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgAction, Args, CommandFactory, Parser, Subcommand};

use crate::api::{Error, ErrorKind, Settings};
use arguments::LimitArgs;
use exit::Exit;

/// Runs the `nearopt` command with the process's arguments.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     nearopt::run()
/// }
/// ```
pub fn run() -> ExitCode {
    signals::listen();
    let exit = Cli::parse().run().unwrap_or_else(|error| {
        terminal::print_error(error.message().command_line());
        Exit::from(error.kind())
    });
    signals::finish();
    ExitCode::from(exit as u8)
}

/// Makes timetables, picks items that do not conflict, and places monitors on a network. Give it
/// the pairs that conflict or are linked: it finds a best or near-best answer, and proves how near.
#[derive(Parser)]
#[command(name = "nearopt", version, after_help = EXAMPLES, after_long_help = [EXAMPLES, exit::HELP].join("\n\n"))]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: Rooted<Serve>,
    /// Log to standard error: error, warn, info or debug [env: NEAROPT_LOG]
    #[arg(long, global = true, value_name = "LEVEL", display_order = 900)]
    #[arg(value_parser = logging::filter)]
    log: Option<String>,
    #[command(flatten)]
    limits: LimitArgs,
}

const EXAMPLES: &str = "\
Examples:
  Give each exam a period, so that no student has two at once:
    nearopt solve enrolments.csv --layout memberships --columns student,exam -p coloring -o periods.csv
  Keep as many samples as possible, with no two related:
    nearopt solve pairs.kin0 --where 'Kinship >= 0.0884' -p independent-set -o keep.csv
  Watch every link of a network from the fewest sites, searching for 10 seconds:
    nearopt solve links.csv -p vertex-cover --time-limit 10s -o monitors.csv";

#[derive(Subcommand)]
enum Command {
    #[command(about = solve::ABOUT.lines().next(), long_about = solve::ABOUT)]
    Solve(Box<Rooted<solve::SolveCommand>>),
    /// Solve each job of a nearopt.toml
    Run(Rooted<run::Run>),
    /// Find the fewest vertices to delete to leave a simple graph, such as one with no cycle
    Analyze(Rooted<analyze::Analyze>),
    /// Check a solution from any source
    Verify(Rooted<verify::Verify>),
    /// Write a graph in another format, or draw it
    Convert(Rooted<convert::Convert>),
    /// Keep answers current for another program, by JSON-RPC on standard input and output
    Serve(Rooted<Serve>),
    /// Check files in an editor as they are typed, by the Language Server Protocol. The same as serve
    Lsp(Rooted<Serve>),
    /// Offer tools to a language model, by the Model Context Protocol on standard input and output
    Mcp(Rooted<Mcp>),
    /// Watch the daemon load, solve, edit and re-solve an example
    Demo,
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

// `--root` is not a global flag, because clap would let one after the command silently override one
// before it, and so lift the confinement that a wrapper script had set.
#[derive(Args)]
struct Rooted<T: Args> {
    #[command(flatten)]
    command: T,
    /// Read and write files only inside this folder, where relative paths then start
    #[arg(long, value_name = "FOLDER", display_order = 899)]
    root: Option<PathBuf>,
}

#[derive(Args)]
struct Serve {
    /// Serve on standard input and output. Editors add this flag, and there is no other transport
    #[arg(long, action = ArgAction::Count)]
    stdio: u8,
    /// Exit when this process ends. vscode-languageclient adds this flag
    #[arg(long = "clientProcessId", hide = true)]
    client_process: Option<u32>,
}

#[derive(Args)]
struct Mcp {}

impl Cli {
    fn run(self) -> Result<Exit, Error> {
        logging::start(self.log.as_deref());
        let Rooted { command: serve, root: outer_root } = self.serve;
        let is_serving = matches!(self.command, None | Some(Command::Serve(_) | Command::Lsp(_)));
        if !is_serving && (serve.stdio > 0 || serve.client_process.is_some()) {
            let flag = if serve.stdio > 0 { "--stdio" } else { "--clientProcessId" };
            return Err(Error::invalid(flag, "it goes only with serve"));
        }
        let limits = self.limits.or_defaults();
        let settings = |inner_root| {
            let root = narrowest_root(outer_root, inner_root)?;
            Ok::<_, Error>(Settings { limits, root, is_serving: false })
        };
        match self.command {
            Some(Command::Solve(solve)) => solve.command.run(&settings(solve.root)?),
            Some(Command::Run(Rooted { command, root })) => command.run(&settings(root)?),
            Some(Command::Analyze(Rooted { command, root })) => command.run(&settings(root)?),
            Some(Command::Verify(Rooted { command, root })) => command.run(&settings(root)?),
            Some(Command::Convert(Rooted { command, root })) => command.run(&settings(root)?),
            Some(
                Command::Serve(Rooted { command, root }) | Command::Lsp(Rooted { command, root }),
            ) => Ok(run_server(settings(root)?, command.client_process.or(serve.client_process))),
            Some(Command::Mcp(Rooted { root, .. })) => run_mcp(settings(root)?),
            None if serve.stdio > 0 => Ok(run_server(settings(None)?, serve.client_process)),
            Some(Command::Demo) => demo::run(&settings(None)?, self.log.as_deref()),
            Some(Command::Completions { shell }) => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "nearopt", &mut script);
                output::print(|out| Ok(out.write_all(&script)?)).map(|()| Exit::Success)
            }
            None => {
                write!(std::io::stderr(), "{}", Cli::command().render_help()).ok();
                Ok(Exit::Usage)
            }
        }
    }
}

fn run_server(settings: Settings, client_process: Option<u32>) -> Exit {
    match crate::server::serve_stdio(settings, client_process.and_then(|id| id.try_into().ok())) {
        0 => Exit::Success,
        _ => Exit::Negative,
    }
}

fn run_mcp(settings: Settings) -> Result<Exit, Error> {
    let root = match settings.root {
        Some(_) => settings.root,
        None => narrowest_root(None, Some(".".into()))?,
    };
    crate::server::mcp::serve_stdio(Settings { root, ..settings });
    Ok(Exit::Success)
}

/// The folder that satisfies a `--root` before the command and one after it, in canonical form.
fn narrowest_root(
    outer: Option<PathBuf>,
    inner: Option<PathBuf>,
) -> Result<Option<PathBuf>, Error> {
    let canonical = |root: PathBuf| {
        let advice = || format!("--root {} is not a folder; check the path", root.display());
        let folder = root.canonicalize().ok().filter(|root| root.is_dir());
        folder.ok_or_else(|| Error::new(ErrorKind::Io, advice()))
    };
    match (outer.map(canonical).transpose()?, inner.map(canonical).transpose()?) {
        (Some(outer), Some(inner)) if !inner.starts_with(&outer) => {
            Err(Error::invalid("--root", "it is given twice, and the second is outside the first"))
        }
        (outer, inner) => Ok(inner.or(outer)),
    }
}
