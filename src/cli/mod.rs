//! The command line. It parses, calls the library and prints; it computes nothing itself.

mod commands;
mod console;
mod destination;
mod flags;
mod plot;
mod report;
mod session;
mod signals;
mod table;

use std::ffi::OsString;
use std::io::ErrorKind;

use clap::Parser;

use crate::{Error, GraphError};
use commands::Command;
use session::Session;

// The Python package takes sizes, gives reports and limits results as the command does.
pub use {flags::size, multigrain_runtime::free_memory, report::describe};

type Result<T = (), E = Error> = std::result::Result<T, E>;

const DONE: u8 = 0;
const FAILED: u8 = 1;
const BAD_USAGE: u8 = 2;
const INTERRUPTED: u8 = 130;

/// Exact shortest paths and centralities of real networks, on every core
#[derive(Debug, Parser)]
#[command(
    name = "multigrain",
    bin_name = "multigrain",
    version,
    max_term_width = 100
)]
#[command(after_help = "\
Examples:
  multigrain centrality friends.csv
  multigrain centrality roads.csv --weight miles --measure betweenness -o scores.csv
  multigrain paths roads.csv --weight miles --from Leeds --to York --route

Exit status: 0 done, 1 bad input or I/O, 2 bad usage, 130 interrupted.")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,

    /// Print no progress and no notes
    #[arg(short, long, global = true, help_heading = None)]
    quiet: bool,
}

/// Runs the command with these arguments, the program's name first, and returns its exit status.
///
/// It takes over SIGINT and SIGTERM, on which it may end the process.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let line = match CommandLine::try_parse_from(arguments) {
        Ok(line) => line,
        Err(answer) => {
            // Nobody is left to tell if this fails.
            let _ = answer.print();
            return if answer.use_stderr() { BAD_USAGE } else { DONE };
        }
    };
    multigrain_graph::pages::tune_heap();
    match Session::start(line.quiet) {
        Ok(mut session) => {
            let outcome = line.command.run(&mut session);
            session.end(outcome)
        }
        Err(error) => {
            console::say(&error.to_string());
            FAILED
        }
    }
}

fn exit_status(error: &Error) -> u8 {
    match error {
        Error::Usage(_) | Error::Graph(GraphError::Usage(_)) => BAD_USAGE,
        Error::Cancelled => INTERRUPTED,
        // The reader has all that it wants.
        Error::Io(cause) if cause.kind() == ErrorKind::BrokenPipe => DONE,
        _ => FAILED,
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_flags_of_every_command_are_consistent() {
        super::CommandLine::command().debug_assert();
    }
}
