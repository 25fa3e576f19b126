//! Runs the examples of each page in order, in a folder of its own, as a reader would.
//!
//! Two kinds of code block take part:
//!
//! - One that opens with a language and `file=NAME` is saved under that name.
//! - In a `console` block, a line that starts with `$ ` is a command, and a final backslash
//!   continues it. The lines up to the next command are what it must print, on standard output and
//!   standard error together. There `...` stands for any lines, and `[..]` for any part of a line.
//!
//! A command must succeed, unless the page goes on to show its status with `echo $?`.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use snapbox::Assert;
use tempfile::TempDir;

use crate::page::{self, Page};
use crate::{COSIDON, in_project};

const SHOW_STATUS: &str = "echo $?";

/// A command, and what the page says that it prints.
struct Example {
    command: String,
    output: String,
}

fn examples_in(console: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    for line in console.replace("\\\n", "").lines() {
        if let Some(command) = line.strip_prefix("$ ") {
            examples.push(Example {
                command: command.into(),
                output: String::new(),
            });
        } else {
            let example = examples.last_mut().expect("a command comes first");
            example.output += line;
            example.output += "\n";
        }
    }
    examples
}

/// A reader's terminal.
struct Terminal {
    folder: TempDir,
    /// The exit status of the latest command.
    status: i32,
}

impl Terminal {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        // The manual calls the Python checker by its path in the project.
        symlink(in_project("checker"), folder.path().join("checker")).unwrap();
        Self { folder, status: 0 }
    }

    /// Runs a command in a shell that finds the program under test, and returns all that it prints.
    fn run(&mut self, command: &str) -> String {
        let programs = Path::new(COSIDON).parent().unwrap();
        let search_path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
        // Each command has a new shell, so the status before it is set again for `$?`.
        let script = format!("exec 2>&1\n(exit {})\n{command}", self.status);
        let output = Command::new("sh")
            .args(["-c", &script])
            .env("PATH", search_path)
            .current_dir(self.folder.path())
            .output()
            .unwrap();
        self.status = output.status.code().expect("no signal ends an example");
        String::from_utf8(output.stdout).unwrap()
    }

    fn follow(&mut self, page: &Page, examples: &[Example]) {
        for (index, example) in examples.iter().enumerate() {
            // The test's output is shown only if it fails, and this says where.
            println!("{}: $ {}", page.name(), example.command);
            let printed = self.run(&example.command);

            let next = examples.get(index + 1);
            let shows_status = next.is_some_and(|next| next.command == SHOW_STATUS);
            assert!(self.status == 0 || shows_status, "it failed:\n{printed}");
            // A backslash here is LaTeX, and not part of a Windows path.
            let comparison = Assert::new().normalize_paths(false);
            comparison.eq(printed, example.output.as_str());
        }
    }
}

/// Tests the examples of a page, and returns their commands.
fn follow(page: &Page) -> Vec<String> {
    let mut terminal = Terminal::new();
    let mut commands = Vec::new();
    for block in &page.blocks {
        if let Some((_language, name)) = block.info.split_once(" file=") {
            fs::write(terminal.folder.path().join(name), &block.text).unwrap();
        } else if block.info == "console" {
            let examples = examples_in(&block.text);
            terminal.follow(page, &examples);
            commands.extend(examples.into_iter().map(|example| example.command));
        }
    }
    commands
}

#[test]
fn the_walkthrough_goes_from_a_code_to_a_theorem_and_a_figure() {
    let commands = follow(&Page::read(&in_project("docs/walkthrough.md")));
    for step in [
        "cosidon verify",
        "cosidon improve",
        "cosidon hunt",
        "cosidon check",
        "checker/check.py",
        "--format latex",
        "cosidon plot",
    ] {
        let was_run = commands.iter().any(|command| command.contains(step));
        assert!(was_run, "the walkthrough has no `{step}`");
    }
}

#[test]
fn every_cosidon_command_of_the_readme_is_run() {
    let readme = Page::read(&in_project("README.md"));
    assert!(!follow(&readme).is_empty());
    for block in readme.blocks.iter().filter(|block| block.info == "sh") {
        for line in block.text.lines() {
            let is_untested = line.starts_with("cosidon ");
            assert!(!is_untested, "`{line}` belongs in a console block");
        }
    }
}

#[test]
fn the_examples_of_the_other_pages_print_what_they_show() {
    let mut commands = Vec::new();
    for page in page::all() {
        if !["README.md", "docs/walkthrough.md"].contains(&page.name().as_str()) {
            commands.extend(follow(&page));
        }
    }
    assert!(!commands.is_empty());
}

/// Follows one console block as if it stood in the README.
fn follow_block(console: &str) {
    let page = Page {
        path: in_project("README.md"),
        ..Page::default()
    };
    Terminal::new().follow(&page, &examples_in(console));
}

#[test]
#[should_panic(expected = "1.292481250361")]
fn an_example_with_one_wrong_digit_is_caught() {
    follow_block(
        "$ echo '[[1, 2, 3], [0, 3]]' | cosidon verify -\n...\nsum rate [..] 1.292481250361\n...\n",
    );
}

#[test]
#[should_panic(expected = "it failed")]
fn an_example_that_fails_without_saying_so_is_caught() {
    follow_block("$ echo '[[0, 1], [0, 1]]' | cosidon verify -\n...\n");
}
