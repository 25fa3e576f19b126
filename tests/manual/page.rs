//! Reads the Markdown pages of the manual, and keeps the parts of each that can be tested.

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::in_project;

#[derive(Default)]
pub struct Page {
    pub path: PathBuf,
    /// The names by which links reach its headings.
    pub anchors: Vec<String>,
    /// The targets of its links and images.
    pub links: Vec<String>,
    /// The code that stands between backticks in its text.
    pub spans: Vec<String>,
    pub blocks: Vec<CodeBlock>,
}

pub struct CodeBlock {
    /// What follows the opening backticks: the language, and perhaps more.
    pub info: String,
    pub text: String,
}

/// The README and every page under `docs/`.
pub fn all() -> Vec<Page> {
    let mut pages = vec![Page::read(&in_project("README.md"))];
    add_folder(&in_project("docs"), &mut pages);
    pages
}

fn add_folder(folder: &Path, pages: &mut Vec<Page>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            add_folder(&path, pages);
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(Page::read(&path));
        }
    }
}

impl Page {
    pub fn read(path: &Path) -> Self {
        let markdown = fs::read_to_string(path).unwrap();
        let mut page = Self {
            path: path.to_path_buf(),
            ..Self::default()
        };

        // The text since the start of the latest heading or code block.
        let mut text = String::new();
        let mut info = String::new();
        for event in Parser::new_ext(&markdown, Options::ENABLE_TABLES) {
            match event {
                Event::Text(piece) => text += &piece,
                Event::Code(span) => {
                    text += &span;
                    page.spans.push(span.into_string());
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.into_string());
                }
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    info = match kind {
                        CodeBlockKind::Fenced(info) => info.into_string(),
                        CodeBlockKind::Indented => String::new(),
                    };
                }
                Event::End(TagEnd::CodeBlock) => page.blocks.push(CodeBlock {
                    info: info.clone(),
                    text: text.clone(),
                }),
                _ => {}
            }
        }
        page
    }

    /// Its path from the project's folder, for messages.
    pub fn name(&self) -> String {
        let relative = self.path.strip_prefix(in_project("")).unwrap();
        relative.display().to_string()
    }
}

/// GitHub's name for a heading: in lower case, with hyphens for spaces and no other punctuation.
fn anchor(heading: &str) -> String {
    let mut anchor = String::new();
    for character in heading.to_lowercase().chars() {
        if character == ' ' {
            anchor.push('-');
        } else if character.is_alphanumeric() || character == '-' || character == '_' {
            anchor.push(character);
        }
    }
    anchor
}
