//! `cosidon completions` prints a completion script.

use clap::CommandFactory;

use crate::cli::Cli;
use crate::cli::context::Context;
use crate::error::Result;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that is to read the script
    shell: clap_complete::Shell,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "cosidon", &mut script);
    let script = String::from_utf8_lossy(&script);
    context.answer(&serde_json::json!({"script": script}), || {
        script.to_string()
    })
}
