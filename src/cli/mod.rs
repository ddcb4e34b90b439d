//! The command line. Each command has a module with its flags and its work.

mod check;
mod diff;
mod export;
mod fit;
mod flags;
mod interrupt;
mod new;
mod nodes;
mod probe;
mod profile;
mod progress;
mod render;
mod sweep;
mod watch;
#[cfg(windows)]
mod windows_console;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use flags::GlobalFlags;

use crate::diagnostic::{Diagnostic, Error, did_you_mean};
use crate::evaluate::on_worker;
use crate::lsp;
use crate::session::Project;

#[cfg(feature = "gui")]
use crate::ui::open_window;

const EXAMPLES: &str = "\
Examples:
  dunelab                                  open the lab on the journey preset
  dunelab new my-sand                      start a project whose shaders you can edit
  dunelab render snow -o snow.png          draw an image, with no window
  dunelab render journey -o rim.png --node rim --set rim.power=3
  dunelab sweep journey --vary ocean.power=16..256:4 -o sheet.png
  dunelab fit snow --to photo.jpg -o warm.json
  dunelab export journey --format web -o journey.html";

/// A shader lab for stylised sand and snow: wire nodes, see every node, edit WGSL live.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// A graph file, or the name of a preset, to open in the lab
    #[arg(default_value = "journey")]
    graph: PathBuf,
    #[command(flatten)]
    global: GlobalFlags,
}

#[derive(Subcommand)]
enum Command {
    /// Start a project: a graph, and a shaders folder to edit
    New(new::Flags),
    /// Draw a graph's image, or one node's preview, into a file
    Render(render::Flags),
    /// Print every surface node's value at one pixel, as JSON
    Probe(probe::Flags),
    /// Measure what each node costs
    Profile(profile::Flags),
    /// Report every problem in graphs and their shaders; needs no GPU
    Check(check::Flags),
    /// List what differs between two graphs
    Diff(diff::Flags),
    /// Draw a contact sheet of one or two inputs' values
    Sweep(sweep::Flags),
    /// Tune a graph's colours and light to match an image, and write the variant
    Fit(fit::Flags),
    /// Write a look for other tools: shaders, a web page, a mesh, maps, or one file to share
    Export(export::Flags),
    /// List the node types
    Nodes(nodes::Flags),
    /// Be a language server for node files and graphs, on stdin and stdout; needs no GPU
    Lsp {
        /// The graph whose shaders folder and embedded files are meant [default: found from each file's path]
        graph: Option<PathBuf>,
        /// Has no effect; some editors add it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print the JSON Schema of graph files, with the available node types
    Schema,
    /// Print a script that completes commands and flags in a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the `dunelab` program with this process's arguments.
///
/// The status is 0 when done, 1 for invalid input or a system error, and 2 for wrong usage.
pub fn main() -> ExitCode {
    #[cfg(windows)]
    windows_console::attach();
    let Cli { command, graph, global } = Cli::try_parse().unwrap_or_else(|error| {
        // clap takes a misspelt command for a graph, and reports an error in whatever follows it.
        if error.use_stderr()
            && let Some(word) = std::env::args_os().nth(1)
            && let Some(message) = misspelt_command(word.as_ref())
        {
            Cli::command().error(ErrorKind::InvalidSubcommand, message).exit();
        }
        error.exit()
    });
    let outcome = match command {
        // A window must be opened from the main thread.
        None => global
            .locate(&graph)
            .map_err(|problem| misspelt_command(&graph).map_or(problem, Diagnostic::error))
            .and_then(open_window)
            .map_err(Error::from),
        Some(command) => on_worker(|| command.run(&global)),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            #[cfg(windows)]
            windows_console::show_unprinted(&error.to_string());
            print_to_stderr(error);
            ExitCode::FAILURE
        }
    }
}

#[cfg(not(feature = "gui"))]
fn open_window(_: Project) -> Result<(), Diagnostic> {
    Err(Diagnostic::error(
        "this dunelab was built without its window (the feature `gui`); `dunelab --help` lists the commands that it has",
    ))
}

impl Command {
    fn run(self, global: &GlobalFlags) -> Result<(), Error> {
        match self {
            Self::New(flags) => new::run(&flags, global),
            Self::Render(flags) => render::run(&flags, global),
            Self::Probe(flags) => probe::run(&flags, global),
            Self::Profile(flags) => profile::run(&flags, global),
            Self::Check(flags) => check::run(&flags, global),
            Self::Export(flags) => export::run(&flags, global),
            Self::Diff(flags) => diff::run(&flags, global),
            Self::Sweep(flags) => sweep::run(&flags, global),
            Self::Fit(flags) => fit::run(&flags, global),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "dunelab", &mut script);
                print(String::from_utf8_lossy(&script))
            }
            Self::Lsp { graph, .. } => {
                let shaders = global.shaders.as_deref().map(Project::require_folder).transpose()?;
                Ok(lsp::serve(graph.map(|graph| global.locate(&graph)).transpose()?, shaders)?)
            }
            Self::Schema => nodes::print_schema(global),
            Self::Nodes(flags) => nodes::run(&flags, global),
        }
    }
}

/// The message for a word that names no graph but is close to a command.
fn misspelt_command(word: &Path) -> Option<String> {
    let cli = Cli::command();
    let text = word.to_string_lossy();
    let is_known =
        text.starts_with('-') || cli.find_subcommand(word).is_some() || word.exists() || Project::preset(&text).is_ok();
    if is_known {
        return None;
    }
    let commands: Vec<&str> = cli.get_subcommands().map(clap::Command::get_name).collect();
    let hint = did_you_mean(&text, &commands)?;
    Some(format!("{word:?} is not a command, file or preset{hint}"))
}

/// Prints a command's result. A broken pipe, as `head` causes, is not an error.
fn print(text: impl Display) -> Result<(), Error> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot print: {error}")).into())
        }
        _ => Ok(()),
    }
}

/// Prints to stderr, which may be closed.
fn print_to_stderr(text: impl Display) {
    _ = writeln!(io::stderr(), "{text}");
}

fn warn(problems: Vec<Diagnostic>) {
    if !problems.is_empty() {
        print_to_stderr(Error(problems));
    }
}
