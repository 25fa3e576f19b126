//! Notes on options that were given and change nothing.

use clap::ArgMatches;
use clap::parser::ValueSource;

/// The options that say what to search, by the names of their fields.
pub const GLUING: &[&str] = &["method", "as_given", "n", "g", "score", "effort"];
/// The options that say how to read a seed.
pub const READING: &[&str] = &["dimension", "words"];

/// The command that is run, and the options that stand on its command line.
pub struct Given {
    pub command: String,
    options: Vec<String>,
}

impl Given {
    pub fn new(matches: &ArgMatches) -> Self {
        let (command, matches) = matches.subcommand().unwrap_or(("", matches));
        let ids = matches.ids().map(|id| id.as_str());
        let given = ids.filter(|id| matches.value_source(id) == Some(ValueSource::CommandLine));
        Self {
            command: command.into(),
            options: given.map(String::from).collect(),
        }
    }

    /// A note on those of the options that were given, if any was.
    pub fn note(&self, options: &[&str], reason: &str) -> Option<String> {
        let mut flags = Vec::new();
        for option in options {
            if self.options.iter().any(|given| given == option) {
                flags.push(format!("--{}", option.replace('_', "-")));
            }
        }
        let verb = match flags.len() {
            0 => return None,
            1 => "changes",
            _ => "change",
        };
        Some(format!("{} {verb} nothing: {reason}", flags.join(", ")))
    }
}

/// The options of every command for which this one has no use. `Context::answer` sees to `--format`.
pub fn global_options(command: &str) -> &'static [&'static str] {
    match command {
        "improve" | "weights" | "count" => &[],
        "table" | "bounds" | "curve" | "plot" | "sweep" | "hunt" | "bench" => &["full"],
        "selftest" => &["full", "max_memory"],
        "verify" | "summary" | "check" => &["backend"],
        "encode" | "decode" | "search" | "concat" => &["backend", "full"],
        "devices" => &["backend", "full", "max_memory"],
        "records" | "canonical" | "merge" | "seed" => &["backend", "full", "max_memory", "threads"],
        "completions" => &["backend", "full", "max_memory", "threads", "json", "format"],
        _ => &[],
    }
}
