//! The command line: arguments, progress and exit statuses. Only this module prints.

mod advice;
mod commands;
mod context;
mod destination;
mod files;
mod gluing_args;
mod help;
mod ignored;
mod interrupt;
mod interrupted_result;
mod json_once;
mod listing;
mod options;
mod progress;
mod signals;
mod size;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use self::commands::Command;
use self::context::Context;
use crate::engine::Event;
use crate::error::{Error, ErrorKind};

/// Provable sum rates of uniquely decodable codes for the T-user binary adder channel
#[derive(Parser)]
#[command(name = "cosidon", version, after_help = help::texts::OVERVIEW, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: options::Global,
}

fn exit_status(error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::Negative => 1,
        ErrorKind::Input | ErrorKind::Limit => 2,
        ErrorKind::Device => 3,
        // That of SIGINT. A signal that was caught gives its own.
        ErrorKind::Interrupted => 130,
    }
}

/// The body of the `cosidon` binary. It is no part of the library's interface.
pub fn run() -> ExitCode {
    let matches = help::grouped_by_task(Cli::command()).get_matches();
    let Cli { command, global } =
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let context = Context::new(global, ignored::GivenOptions::new(&matches));
    context.note_ignored_globals();

    // No progress is drawn over a person who may be typing the input.
    if !std::env::args_os().any(|argument| argument == "-") {
        context.progress.observe(Event::Stage("working"));
    }
    let outcome = context.start_threads().and_then(|()| command.run(&context));
    context.progress.clear();

    let status = match outcome {
        Ok(()) => {
            context.note_unused_adapter();
            ExitCode::SUCCESS
        }
        Err(error) => {
            context.report(&error);
            exit_status(&error).into()
        }
    };
    context.signals.end_or(status)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_options_that_can_be_ignored_exist() {
        let mut program = Cli::command();
        // This gives each command the global options.
        program.build();
        for command in program.get_subcommands() {
            let mut options = ignored::global_options(command.get_name()).to_vec();
            if command.get_name() == "plot" {
                options.extend([ignored::GLUING, ignored::READING, ignored::RESOURCES].concat());
            }
            for option in options {
                let exists = command
                    .get_arguments()
                    .any(|known| known.get_id() == option);
                assert!(exists, "{}: {option}", command.get_name());
            }
        }
    }

    #[test]
    fn every_command_has_examples_that_parse() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let help = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            let examples: Vec<&str> = help
                .lines()
                .filter_map(|line| line.strip_prefix("  "))
                .collect();
            assert!(
                !examples.is_empty(),
                "{} has no example",
                command.get_name()
            );
            for example in examples {
                let words = example.split(" > ").next().unwrap().split(' ');
                assert!(
                    Cli::try_parse_from(words).is_ok() && example.contains(command.get_name()),
                    "{example}"
                );
            }
        }
    }
}
