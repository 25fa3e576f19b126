//! The overview that `cosidon --help` prints, with the commands grouped by task.
//!
//! clap lists commands under one heading only, so the list is laid out here. Each line of it still
//! comes from clap's own command, and a test finds any command that has no group.

pub mod texts;

use clap::Command;

/// Commands that serve one task, in the order in which they tend to be used.
struct CommandGroup {
    heading: &'static str,
    commands: &'static [&'static str],
}

const GROUPS: [CommandGroup; 7] = [
    CommandGroup {
        heading: "See what is known",
        commands: &["table", "records", "bounds"],
    },
    CommandGroup {
        heading: "Improve a code",
        commands: &["verify", "improve", "curve"],
    },
    CommandGroup {
        heading: "Check and publish",
        commands: &["check", "plot", "seed", "encode", "decode"],
    },
    CommandGroup {
        heading: "Find seeds",
        commands: &["hunt", "search", "concat", "canonical"],
    },
    CommandGroup {
        heading: "Work on many seeds",
        commands: &["sweep", "merge", "summary"],
    },
    CommandGroup {
        heading: "Count words",
        commands: &["weights", "count"],
    },
    CommandGroup {
        heading: "Set up this machine",
        commands: &["devices", "selftest", "bench", "completions"],
    },
];

/// Gives the program a help in which its commands stand under their tasks.
pub fn grouped_by_task(program: Command) -> Command {
    let heading_style = program.get_styles().get_header();
    let name_style = program.get_styles().get_literal();
    let heading = |text: &str| format!("{heading_style}{text}:{heading_style:#}\n");
    let names = program.get_subcommands().map(Command::get_name);
    let width = names.map(str::len).max().unwrap_or(0);

    let mut template = String::from("{about}\n\n{usage-heading} {usage}\n\n");
    for group in &GROUPS {
        template += &heading(group.heading);
        for name in group.commands {
            let about = program.find_subcommand(name).and_then(Command::get_about);
            let about = about.map(ToString::to_string).unwrap_or_default();
            template += &format!("  {name_style}{name:width$}{name_style:#}  {about}\n");
        }
        template += "\n";
    }
    template += &heading("Options");
    template += "{options}{after-help}";
    program.help_template(template)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::cli::Cli;

    #[test]
    fn every_visible_command_is_under_exactly_one_task() {
        let program = Cli::command();
        let visible = program.get_subcommands().filter(|one| !one.is_hide_set());
        let mut visible: Vec<&str> = visible.map(Command::get_name).collect();
        let mut listed = GROUPS.map(|group| group.commands).concat();
        visible.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, visible);
    }

    #[test]
    fn the_list_needs_no_wrapping_in_80_columns() {
        let help = grouped_by_task(Cli::command()).render_help().to_string();
        let (list, _) = help.split_once("Options:").unwrap();
        let (_, list) = list.split_once("Usage:").unwrap();
        for line in list.lines() {
            assert!(line.len() <= 80, "{line}");
        }
    }
}
