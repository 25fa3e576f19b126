//! The files of a hunt, which any number of runs may share.
//!
//! A run changes them only under the folder's lock, and first reads what the others have added.
//! It opens the journal anew each time, which makes a network file system show it those lines.
//! Each run also holds the lock of a numbered file while it lives. So the classes that a dead run
//! had taken can be told from those that are being glued.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::best::Best;
use super::class::Entry;
use super::ledger::Ledger;
use super::line::{Header, Line};
use crate::certificate::Watch;
use crate::error::{Error, Result};
use crate::limits;
use crate::sweep::{Journal, read_line};

pub const JOURNAL: &str = "classes.jsonl";
const LOCK: &str = "lock";
const RUNS: &str = "runs";

/// What keeps a folder small.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// The glued classes that are remembered.
    pub classes: usize,
    /// The journal is rewritten when it has doubled and grown by this much more.
    pub spare_bytes: u64,
}

impl Default for Bounds {
    fn default() -> Self {
        Self {
            classes: 1 << 19,
            spare_bytes: 1 << 22,
        }
    }
}

fn fault(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::input(error).at(path.display())
}

/// Replaces a file in one step. The scratch file has a fixed name, so kills leave at most one.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<()> {
    let scratch = path.with_file_name("partial");
    let attempt = || {
        let mut file = BufWriter::new(File::create(&scratch)?);
        write(&mut file)?;
        file.into_inner()?.sync_all()?;
        fs::rename(&scratch, path)
    };
    attempt().map_err(|error| {
        // Should this fail too, the next replacement overwrites it.
        let _ = fs::remove_file(&scratch);
        fault(path)(error)
    })
}

/// A file that is there to be locked. Its lock ends when it is dropped, or with the process.
struct Lock(File);

impl Lock {
    fn open(path: &Path) -> Result<Self> {
        let file = File::options().append(true).create(true).open(path);
        file.map(Self).map_err(fault(path))
    }

    /// Takes the lock unless another run holds it. Where there are no locks, none does.
    fn is_free(&self) -> bool {
        !matches!(self.0.try_lock(), Err(TryLockError::WouldBlock))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing alone is not enough while a child process has a copy of the descriptor.
        let _ = self.0.unlock();
    }
}

pub struct Folder {
    path: PathBuf,
    users: usize,
    bounds: Bounds,
    /// This run's number, and the lock that says that it lives.
    run: Option<(usize, Lock)>,
    header: Header,
    /// The bytes and the lines of the journal that `ledger` holds.
    length: u64,
    lines: usize,
    pub ledger: Ledger,
    pub best: Best,
    /// Says so, if the file system has no locks.
    pub warning: Option<String>,
}

impl Folder {
    /// Opens or creates the folder, and joins its runs. One that holds another hunt is refused.
    pub fn open(path: &Path, users: usize, bounds: Bounds, watch: &Watch) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            return Err(Error::input("this is not a folder").at(path.display()));
        }
        fs::create_dir_all(path.join(RUNS)).map_err(fault(path))?;
        let mut folder = Self {
            path: path.into(),
            users,
            bounds,
            run: None,
            header: Header::new(users),
            length: 0,
            lines: 0,
            ledger: Ledger::default(),
            best: Best::new(path, users),
            warning: None,
        };
        let _lock = folder.lock()?;
        let mut journal = folder.catch_up()?;
        folder.best.reconcile(watch)?;
        folder.warning = journal.warning.take();
        for number in 0.. {
            let lock = folder.run_lock(number)?;
            if lock.is_free() {
                // What was taken under this number was taken by a run that has ended.
                let lines = folder.released(|run| run == number);
                folder.append(&mut journal, lines)?;
                folder.run = Some((number, lock));
                break;
            }
        }
        Ok(folder)
    }

    /// The least number that no other living run had when this one joined.
    pub fn run(&self) -> usize {
        self.run.as_ref().map_or(0, |(number, _)| *number)
    }

    /// Numbers that differ between any two runs that join after different work or side by side.
    pub fn mark(&self) -> [u64; 3] {
        [self.run() as u64, self.header.generation, self.length]
    }

    /// Reads what other runs have done, frees what dead ones had taken, and saves the best.
    pub fn refresh(&mut self, watch: &Watch) -> Result<()> {
        let _lock = self.lock()?;
        self.best.reconcile(watch)?;
        let mut journal = self.catch_up()?;
        let others: BTreeSet<usize> = self.ledger.taken().map(|(_, run)| *run).collect();
        for number in others {
            if number != self.run() && self.run_lock(number)?.is_free() {
                let lines = self.released(|run| run == number);
                self.append(&mut journal, lines)?;
            }
        }
        drop(journal);
        let longest = self.header.bytes.saturating_mul(2);
        if self.length > longest.saturating_add(self.bounds.spare_bytes)
            || self.ledger.glued() > self.bounds.classes
        {
            self.rewrite()?;
        }
        Ok(())
    }

    /// Queues those of the classes that are wanted.
    pub fn add(&mut self, entries: Vec<Entry>) -> Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        let _lock = self.lock()?;
        let mut journal = self.catch_up()?;
        for entry in entries {
            if self.ledger.wants(&entry) {
                self.append(&mut journal, vec![Line::Free(entry)])?;
            }
        }
        Ok(())
    }

    /// Takes the class that `choose` picks, so that no other run glues it.
    pub fn take(&mut self, choose: impl Fn(&Ledger) -> Option<&Entry>) -> Result<Option<Entry>> {
        let _lock = self.lock()?;
        let mut journal = self.catch_up()?;
        let chosen = choose(&self.ledger).cloned();
        if let Some(entry) = &chosen {
            self.append(&mut journal, vec![Line::Taken(entry.clone(), self.run())])?;
        }
        Ok(chosen)
    }

    /// Hands back a class that was taken, with its new progress.
    pub fn hand_back(&mut self, entry: Entry) -> Result<()> {
        let _lock = self.lock()?;
        let mut journal = self.catch_up()?;
        self.append(&mut journal, vec![Line::Free(entry)])
    }

    /// Waits until the journal is on the disk.
    pub fn finish(&mut self) -> Result<()> {
        let _lock = self.lock()?;
        self.catch_up()?.finish()
    }

    fn lock(&self) -> Result<Lock> {
        let lock = Lock::open(&self.path.join(LOCK))?;
        // Any other failure means that there are no locks here, which the journal warns of.
        while lock
            .0
            .lock()
            .is_err_and(|error| error.kind() == io::ErrorKind::Interrupted)
        {}
        Ok(lock)
    }

    fn run_lock(&self, number: usize) -> Result<Lock> {
        Lock::open(&self.path.join(RUNS).join(number.to_string()))
    }

    /// Lines that free the classes taken by some runs.
    fn released(&self, has_ended: impl Fn(usize) -> bool) -> Vec<Line> {
        let mut lines = Vec::new();
        for (entry, run) in self.ledger.taken() {
            if has_ended(*run) {
                lines.push(Line::Free(entry.clone()));
            }
        }
        lines
    }

    fn append(&mut self, journal: &mut Journal, lines: Vec<Line>) -> Result<()> {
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
        let fresh = Header::new(self.users);
        if !text.ends_with(b"\n") && fresh.text().as_bytes().starts_with(&text) {
            self.restart(fresh, 0);
            return Ok(());
        }
        let header = Header::parse(&text, self.users)?;
        let length = source.get_ref().metadata().map_err(Error::input)?.len();
        if header != self.header || self.length == 0 || length < self.length {
            self.restart(header, text.len());
        }
        Ok(())
    }

    fn restart(&mut self, header: Header, header_bytes: usize) {
        self.header = header;
        self.length = header_bytes as u64;
        self.lines = usize::from(header_bytes > 0);
        self.ledger = Ledger::default();
    }

    fn read_lines(&mut self, source: &mut BufReader<&File>) -> Result<()> {
        let start = SeekFrom::Start(self.length);
        source.seek(start).map_err(Error::input)?;
        let mut text = Vec::new();
        loop {
            let length = read_line(source, &mut text).map_err(Error::input)? as u64;
            if !matches!(text.last(), Some(b'\n' | b'\r')) && length < limits::FILE_BYTES {
                return Ok(());
            }
            if !text.trim_ascii().is_empty() {
                let line = Line::parse(&text, self.users)
                    .map_err(|error| error.at(format_args!("line {}", self.lines + 1)))?;
                self.ledger.apply(line);
            }
            self.length += length;
            self.lines += 1;
        }
    }

    /// Replaces the journal by one line a class, and forgets some if there are too many.
    fn rewrite(&mut self) -> Result<()> {
        if self.ledger.glued() > self.bounds.classes {
            self.ledger.thin(self.bounds.classes / 4 * 3);
        }
        let mut header = self.header.clone();
        header.generation = header.generation.wrapping_add(1);
        header.bytes = self
            .ledger
            .lines()
            .map(|line| line.text().len() as u64)
            .sum();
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
