//! Notes on options that were given and change nothing.
//!
//! Such an option is no error, since a script may pass the same flags to every command. But whoever
//! typed it expects an effect, and should be told. Options go by the names of their fields here.

use clap::ArgMatches;
use clap::parser::ValueSource;
use parking_lot::Mutex;

/// The options that say which gluings to try.
pub const GLUING: &[&str] = &["method", "as_given", "n", "g", "score", "effort"];
/// The options that say how to read a seed.
pub const READING: &[&str] = &["dimension", "words"];
/// The options that say where the arithmetic runs.
pub const BACKEND: &[&str] = &["backend", "adapter"];
/// The options that matter only to a computation that can be large.
pub const RESOURCES: &[&str] = &["backend", "adapter", "threads", "max_memory"];

/// The command that is run, and the options that stand on its command line.
pub struct GivenOptions {
    pub command: String,
    /// An option is taken out when it gets a note, so that it gets no second one.
    without_note: Mutex<Vec<String>>,
}

impl GivenOptions {
    pub fn new(matches: &ArgMatches) -> Self {
        let (command, matches) = matches.subcommand().unwrap_or(("", matches));
        let mut given = Vec::new();
        for id in matches.ids() {
            if matches.value_source(id.as_str()) == Some(ValueSource::CommandLine) {
                given.push(id.to_string());
            }
        }
        Self {
            command: command.into(),
            without_note: Mutex::new(given),
        }
    }

    /// A note on those of the options that were given, if any was.
    pub fn note(&self, options: &[&str], reason: &str) -> Option<String> {
        let mut given = self.without_note.lock();
        let mut flags = Vec::new();
        for option in options {
            if let Some(place) = given.iter().position(|given| given == option) {
                given.remove(place);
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

/// The global options for which a command never has a use. `Context::answer` sees to `--format`.
pub fn global_options(command: &str) -> &'static [&'static str] {
    match command {
        "table" | "bounds" | "curve" | "plot" | "sweep" | "hunt" | "bench" => &["full"],
        "selftest" => &["full", "max_memory"],
        "verify" | "summary" | "check" | "decode" => BACKEND,
        "encode" | "search" | "concat" => &["backend", "full", "adapter"],
        "devices" => &["backend", "full", "max_memory"],
        "records" | "canonical" | "merge" | "seed" => {
            &["backend", "full", "max_memory", "threads", "adapter"]
        }
        "completions" => &[
            "backend",
            "full",
            "max_memory",
            "threads",
            "format",
            "adapter",
        ],
        _ => &[],
    }
}
