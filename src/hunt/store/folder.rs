//! The files of a hunt, which any number of runs may share.
//!
//! A run changes them only under the folder's lock, and first reads what the others have added.
//! It opens the journal anew each time, which makes a network file system show it those lines.
//! Each run also holds the lock of a numbered file while it lives. So the classes that a dead run
//! had taken can be told from those that are being glued.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::best::BestCertificate;
use super::files::{FileLock, error_at, replace};
use super::ledger::Ledger;
use super::line::{JournalHeader, JournalLine, TakenClass};
use crate::certificate::Watch;
use crate::error::{Error, Result};
use crate::hunt::class::ClassEntry;
use crate::limits;
use crate::sweep::{Journal, ends_line, read_line};

pub const JOURNAL: &str = "classes.jsonl";
/// The file whose lock a run holds while it reads or writes.
const LOCK: &str = "lock";
/// The subfolder with a numbered file for each run, whose lock it holds while it lives.
const RUNS: &str = "runs";
/// The glued classes that are remembered. Each takes some 100 bytes.
const REMEMBERED_CLASSES: usize = 1 << 19;
/// Growth of the journal that is not worth a rewrite.
const SPARE_BYTES: u64 = 1 << 22;

/// What keeps a folder small.
#[derive(Clone, Copy)]
pub struct FolderCaps {
    /// The glued classes that are remembered.
    pub classes: usize,
    /// The journal is rewritten when it has doubled and grown by this much more.
    pub spare_bytes: u64,
}

impl Default for FolderCaps {
    fn default() -> Self {
        Self {
            classes: REMEMBERED_CLASSES,
            spare_bytes: SPARE_BYTES,
        }
    }
}

/// A living run's place among the runs of a folder.
struct Membership {
    number: usize,
    /// While it is held, the other runs know that this one lives.
    _lock: FileLock,
}

/// One run's view of the folder.
pub struct Folder {
    path: PathBuf,
    users: usize,
    caps: FolderCaps,
    /// It is `None` only while the folder is being opened.
    membership: Option<Membership>,
    header: JournalHeader,
    /// The bytes of the journal that `ledger` holds.
    length: u64,
    /// The same in lines, so that a damaged one can be named.
    lines: usize,
    pub ledger: Ledger,
    pub best: BestCertificate,
    /// Says so, if the file system has no locks.
    pub warning: Option<String>,
}

impl Folder {
    /// Opens or creates the folder, and joins its runs. One that holds another hunt is refused.
    pub fn open(path: &Path, users: usize, caps: FolderCaps, watch: &Watch) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            return Err(Error::input("this is not a folder").at(path.display()));
        }
        fs::create_dir_all(path.join(RUNS)).map_err(error_at(path))?;
        let mut folder = Self {
            path: path.into(),
            users,
            caps,
            membership: None,
            header: JournalHeader::new(users),
            length: 0,
            lines: 0,
            ledger: Ledger::default(),
            best: BestCertificate::new(path, users),
            warning: None,
        };
        let _lock = folder.lock()?;
        let mut journal = folder.catch_up()?;
        folder.best.reconcile(watch)?;
        folder.warning = journal.warning.take();
        folder.membership = Some(folder.join_runs(&mut journal)?);
        Ok(folder)
    }

    /// Takes the least number that no living run has.
    fn join_runs(&mut self, journal: &mut Journal) -> Result<Membership> {
        let mut number = 0;
        let mut lock = self.run_lock(number)?;
        while !lock.try_take() {
            number += 1;
            lock = self.run_lock(number)?;
        }
        // What was taken under this number was taken by a run that has ended.
        self.release(journal, number)?;
        Ok(Membership {
            number,
            _lock: lock,
        })
    }

    /// The least number that no other living run had when this one joined.
    pub fn run_number(&self) -> usize {
        self.membership.as_ref().map_or(0, |own| own.number)
    }

    /// Numbers that differ between any two runs that join after different work or side by side.
    pub fn rng_salt(&self) -> [u64; 3] {
        [
            self.run_number() as u64,
            self.header.generation,
            self.length,
        ]
    }

    /// Reads what other runs have done, frees what dead ones had taken, and saves the best.
    pub fn refresh(&mut self, watch: &Watch) -> Result<()> {
        let _lock = self.lock()?;
        self.best.reconcile(watch)?;
        let mut journal = self.catch_up()?;
        let others: BTreeSet<usize> = self.ledger.taken().map(|taken| taken.run).collect();
        for number in others {
            if number != self.run_number() && self.run_lock(number)?.try_take() {
                self.release(&mut journal, number)?;
            }
        }
        drop(journal);

        if self.is_overgrown() {
            self.rewrite()?;
        }
        Ok(())
    }

    /// Whether the journal is mostly lines that later ones have replaced, or holds too many classes.
    fn is_overgrown(&self) -> bool {
        let doubled = self.header.bytes.saturating_mul(2);
        let longest = doubled.saturating_add(self.caps.spare_bytes);
        self.length > longest || self.ledger.glued_count() > self.caps.classes
    }

    /// Queues those of the classes that are wanted.
    pub fn add(&mut self, entries: Vec<ClassEntry>) -> Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        let _lock = self.lock()?;
        let mut journal = self.catch_up()?;
        for entry in entries {
            if self.ledger.wants(&entry) {
                self.append(&mut journal, vec![JournalLine::Free(entry)])?;
            }
        }
        Ok(())
    }

    /// Takes the class that `choose` picks, so that no other run glues it.
    pub fn take(
        &mut self,
        choose: impl Fn(&Ledger) -> Option<&ClassEntry>,
    ) -> Result<Option<ClassEntry>> {
        let _lock = self.lock()?;
        let mut journal = self.catch_up()?;
        let chosen = choose(&self.ledger).cloned();
        if let Some(entry) = &chosen {
            let taken = TakenClass {
                entry: entry.clone(),
                run: self.run_number(),
            };
            self.append(&mut journal, vec![JournalLine::Taken(taken)])?;
        }
        Ok(chosen)
    }

    /// Hands back a class that was taken, with its new progress.
    pub fn hand_back(&mut self, entry: ClassEntry) -> Result<()> {
        let _lock = self.lock()?;
        let mut journal = self.catch_up()?;
        self.append(&mut journal, vec![JournalLine::Free(entry)])
    }

    /// Waits until the journal is on the disk.
    pub fn finish(&mut self) -> Result<()> {
        let _lock = self.lock()?;
        self.catch_up()?.finish()
    }

    /// Waits for the folder's lock.
    fn lock(&self) -> Result<FileLock> {
        let lock = FileLock::open(&self.path.join(LOCK))?;
        lock.wait();
        Ok(lock)
    }

    fn run_lock(&self, number: usize) -> Result<FileLock> {
        FileLock::open(&self.path.join(RUNS).join(number.to_string()))
    }

    /// Frees the classes that a run had taken.
    fn release(&mut self, journal: &mut Journal, ended_run: usize) -> Result<()> {
        let mut lines = Vec::new();
        for taken in self.ledger.taken() {
            if taken.run == ended_run {
                lines.push(JournalLine::Free(taken.entry.clone()));
            }
        }
        self.append(journal, lines)
    }

    /// Writes lines to the journal, after a header if it is empty, and enters them in the ledger.
    fn append(&mut self, journal: &mut Journal, lines: Vec<JournalLine>) -> Result<()> {
        if self.length == 0 {
            self.append_text(journal, &self.header.text())?;
        }
        for line in lines {
            self.append_text(journal, &line.text())?;
            self.ledger.apply(line);
        }
        Ok(())
    }

    fn append_text(&mut self, journal: &mut Journal, text: &str) -> Result<()> {
        journal.append(text)?;
        self.length += text.len() as u64;
        self.lines += 1;
        Ok(())
    }

    /// Opens the journal, reads the lines that are new, and cuts off a torn last one.
    fn catch_up(&mut self) -> Result<Journal> {
        Journal::open(&self.path.join(JOURNAL), |file| {
            let mut source = BufReader::new(file);
            self.read_header(&mut source)?;
            if self.length > 0 {
                self.read_lines(&mut source)?;
            }
            Ok(self.length)
        })
    }

    /// Starts the ledger afresh, unless the journal is still the one that it was built from.
    fn read_header(&mut self, source: &mut BufReader<&File>) -> Result<()> {
        let mut text = Vec::new();
        read_line(source, &mut text).map_err(Error::input)?;
        let fresh = JournalHeader::new(self.users);
        if !text.ends_with(b"\n") && fresh.text().as_bytes().starts_with(&text) {
            // The journal is empty, or its header is torn.
            self.restart(fresh, 0);
            return Ok(());
        }
        let header = JournalHeader::parse(&text, self.users)?;
        let length = source.get_ref().metadata().map_err(Error::input)?.len();
        if header != self.header || self.length == 0 || length < self.length {
            self.restart(header, text.len());
        }
        Ok(())
    }

    /// Forgets every line that has been read but the header.
    fn restart(&mut self, header: JournalHeader, header_bytes: usize) {
        self.header = header;
        self.length = header_bytes as u64;
        self.lines = usize::from(header_bytes > 0);
        self.ledger = Ledger::default();
    }

    /// Enters in the ledger the whole lines that it does not hold yet.
    fn read_lines(&mut self, source: &mut BufReader<&File>) -> Result<()> {
        let start = SeekFrom::Start(self.length);
        source.seek(start).map_err(Error::input)?;
        let mut text = Vec::new();
        loop {
            let length = read_line(source, &mut text).map_err(Error::input)? as u64;
            if !ends_line(&text) && length < limits::FILE_BYTES {
                // This is the end of the file, or a last line that is torn.
                return Ok(());
            }
            if !text.trim_ascii().is_empty() {
                let line = JournalLine::parse(&text, self.users)
                    .map_err(|error| error.at(format_args!("line {}", self.lines + 1)))?;
                self.ledger.apply(line);
            }
            self.length += length;
            self.lines += 1;
        }
    }

    /// Replaces the journal by one line a class, and forgets some if there are too many.
    fn rewrite(&mut self) -> Result<()> {
        if self.ledger.glued_count() > self.caps.classes {
            // A quarter is left free, so that the next rewrite is not due at once.
            self.ledger.thin(self.caps.classes / 4 * 3);
        }
        let mut header = self.header.clone();
        header.generation = header.generation.wrapping_add(1);
        let lengths = self.ledger.lines().map(|line| line.text().len() as u64);
        header.bytes = lengths.sum();
        replace(&self.path.join(JOURNAL), |file| {
            file.write_all(header.text().as_bytes())?;
            for line in self.ledger.lines() {
                file.write_all(line.text().as_bytes())?;
            }
            Ok(())
        })?;
        self.catch_up().map(drop)
    }
}
