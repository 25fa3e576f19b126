//! Everything that the manual refers to exists: pages and headings, options, and files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Command;

use crate::page::{self, Page};
use crate::{COSIDON, in_project};

/// The project's folders whose files the manual names.
const FOLDERS: [&str; 13] = [
    ".ci/",
    "benches/",
    "checker/",
    "docs/",
    "examples/",
    "python/",
    "records/",
    "scripts/",
    "seeds/",
    "shaders/",
    "slurm/",
    "src/",
    "tests/",
];

/// Folders of scripts, whose options the manual may name without their command.
const SCRIPT_FOLDERS: [&str; 2] = ["benches", "slurm"];

fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// The code that a page shows: each span, and each command of a block for the shell.
fn code_of(page: &Page) -> Vec<String> {
    let mut code = page.spans.clone();
    for block in &page.blocks {
        for line in block.text.replace("\\\n", "").lines() {
            match block.info.as_str() {
                "sh" => code.push(line.into()),
                "console" => code.extend(line.strip_prefix("$ ").map(String::from)),
                _ => {}
            }
        }
    }
    code
}

fn resolves(link: &str, page: &Page) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() {
        page.path.clone()
    } else {
        page.path.with_file_name(file)
    };
    if !target.exists() {
        return false;
    }
    anchor.is_empty() || Page::read(&target).anchors.contains(&anchor.into())
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut faults = Vec::new();
    for page in page::all() {
        for link in &page.links {
            if !link.contains("://") && !resolves(link, &page) {
                faults.push(format!("{}: {link}", page.name()));
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn every_page_is_listed_in_the_readme_or_in_the_map_of_the_source() {
    let mut listed = BTreeSet::from([in_project("README.md")]);
    for index in ["README.md", "docs/internals/architecture.md"] {
        let index = Page::read(&in_project(index));
        for link in &index.links {
            listed.insert(index.path.with_file_name(link));
        }
    }

    let mut faults = Vec::new();
    for page in page::all() {
        if !listed.contains(&page.path) {
            faults.push(page.name());
        }
    }
    assert_none(&faults);
}

#[test]
fn every_file_of_the_project_that_is_named_exists() {
    let mut faults = Vec::new();
    for page in page::all() {
        for code in code_of(&page) {
            for word in code.split_whitespace() {
                let is_path = FOLDERS.iter().any(|folder| word.starts_with(folder));
                if is_path && !in_project(word).exists() {
                    faults.push(format!("{}: {word}", page.name()));
                }
            }
        }
    }
    assert_none(&faults);
}

/// The long options in a text, such as `--max-memory`.
fn options_in(text: &str) -> BTreeSet<String> {
    let is_separator = |character: char| !character.is_ascii_alphanumeric() && character != '-';
    let mut options = BTreeSet::new();
    for word in text.split(is_separator) {
        let name = word.strip_prefix("--").unwrap_or_default();
        if name.starts_with(char::is_alphabetic) {
            options.insert(word.into());
        }
    }
    options
}

/// The options in a help text, which is `None` if there is no such command.
fn options_in_help(arguments: &[&str]) -> Option<BTreeSet<String>> {
    let help = Command::new(COSIDON).args(arguments).output().unwrap();
    if !help.status.success() {
        return None;
    }
    // The descriptions and the examples may mention the options of other commands.
    let mut options = BTreeSet::new();
    for line in String::from_utf8(help.stdout).unwrap().lines() {
        let line = line.trim_start();
        if line.starts_with('-') {
            let (names, _description) = line.split_once("  ").unwrap_or((line, ""));
            options.extend(options_in(names));
        }
    }
    Some(options)
}

/// The options that exist, as the program's help and the scripts give them.
struct KnownOptions {
    by_command: BTreeMap<String, BTreeSet<String>>,
    /// Those of the program itself, of any command, and of any script.
    all: BTreeSet<String>,
}

impl KnownOptions {
    fn new() -> Self {
        let mut known = Self {
            by_command: BTreeMap::new(),
            all: options_in_help(&["--help"]).unwrap(),
        };

        // The completion script for fish names each command, after this text.
        let script = Command::new(COSIDON).args(["completions", "fish"]).output();
        let script = String::from_utf8(script.unwrap().stdout).unwrap();
        let mut commands = BTreeSet::new();
        for rest in script.split("_needs_command\" -f -a \"").skip(1) {
            commands.extend(rest.split('"').next());
        }
        for command in commands {
            if let Some(options) = options_in_help(&[command, "--help"]) {
                known.all.extend(options.clone());
                known.by_command.insert(command.into(), options);
            }
        }

        for folder in SCRIPT_FOLDERS {
            for entry in fs::read_dir(in_project(folder)).unwrap() {
                // A folder, such as Python's cache, has no text.
                let text = fs::read_to_string(entry.unwrap().path()).unwrap_or_default();
                known.all.extend(options_in(&text));
            }
        }
        known
    }

    /// What is wrong with one command, which may be only its name and options, or only options.
    fn faults_in(&self, code: &str) -> Vec<String> {
        let code = code.trim();
        let after_program = code.strip_prefix("cosidon ");
        let first_word = after_program.unwrap_or(code).split(' ').next().unwrap();

        let allowed = if let Some(options) = self.by_command.get(first_word) {
            options
        } else if first_word.starts_with('-') || first_word.starts_with("benches/") {
            &self.all
        } else if after_program.is_some() {
            return vec![format!("there is no command {first_word}")];
        } else {
            // It is another program's command, or no command at all.
            return Vec::new();
        };
        let named = options_in(code);
        let unknown = named.difference(allowed);
        unknown
            .map(|option| format!("there is no option {option}"))
            .collect()
    }
}

#[test]
fn every_command_and_option_that_is_named_exists() {
    let known = KnownOptions::new();
    assert!(known.faults_in("cosidon hunt --users 3 --json").is_empty());
    for wrong in ["cosidon chase", "check --users 3", "--no-such-option"] {
        assert_eq!(known.faults_in(wrong).len(), 1, "{wrong}");
    }

    let mut faults = Vec::new();
    for page in page::all() {
        for code in code_of(&page) {
            for command in code.split(" | ") {
                for fault in known.faults_in(command) {
                    faults.push(format!("{}: `{code}`: {fault}", page.name()));
                }
            }
        }
    }
    assert_none(&faults);
}
