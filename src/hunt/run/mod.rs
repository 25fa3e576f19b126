//! One run of a hunt: it shares the time among searching, cheap gluing and thorough gluing.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use fastrand::Rng;
use parking_lot::Mutex;

use super::best::{self, Checked, rate_of, unglued};
use super::class::{Entry, Glued, Progress, form_of};
use super::folder::{Bounds, Folder};
use super::gluing::{self, LEVELS, next_leader};
use super::ledger::{FAMILY_WAITING, Ledger};
use super::promise::GIVEN;
use super::seeking::Seeker;
use super::{Options, Outcome};
use crate::certificate::{Certificate, Watch, records};
use crate::engine::{Engine, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::stop::Stop;

const POLL: Duration = Duration::from_millis(20);
/// A turn of cheap gluing lasts this share of the time that such turns have had, within these
/// seconds. Threads stand idle at its end, so it is not short for long.
const CHEAP_TURN_SHARE: f64 = 0.1;
const SHORTEST_CHEAP_TURN: f64 = 0.1;
const LONGEST_CHEAP_TURN: f64 = 10.0;
/// Where the clock may not be asked: the classes in such a turn, and the seconds that it counts as.
const UNTIMED_CLASSES: u64 = 4;
const UNTIMED_SECONDS: f64 = 0.05;
/// Likewise, the seconds that a thorough gluing counts as at effort 1.
const UNTIMED_FULL_EFFORT: f64 = 4.0;
/// While no waiting class is hoped to be the best, cheap gluing's time counts this many times.
const HOPELESS_COST: f64 = 4.0;
/// A thorough gluing is parallel in itself, and keeps about this many threads busy.
const THREADS_A_LEADER: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Cheap,
    Thorough,
    Search,
}

impl Activity {
    /// Its share of the time while all have work.
    fn share(self) -> f64 {
        match self {
            Self::Cheap => 0.3,
            Self::Thorough => 0.15,
            Self::Search => 0.55,
        }
    }
}

/// Hunts until a limit, a stop or a failure. `observe` hears of each turn and each new best.
///
/// An error means that nothing was started. A later failure is part of the outcome.
pub fn hunt(
    mut engine: Engine,
    options: &Options,
    observe: &(dyn Fn(Event) + Sync),
) -> Result<Outcome> {
    let began = Instant::now();
    if options.users < 2 {
        return Err(Error::input("a hunt needs at least two users"));
    }
    // The time limit ends work as a signal does, but the caller must be able to tell them apart.
    engine.stop = Stop::default();
    let watch = Watch::new(engine.memory, |_| {});
    let mut seeker = Seeker::new(options, engine.memory, |text| observe(Event::Warning(text)))?;
    observe(Event::Stage("reading the folder"));
    let folder = Folder::open(&options.folder, options.users, Bounds::default(), &watch)?;
    if let Some(warning) = &folder.warning {
        observe(Event::Warning(warning));
    }
    // Runs that are given one random seed must still not repeat each other's searches.
    let mut rng = Rng::with_seed(options.rng_seed);
    for part in folder.mark() {
        rng = Rng::with_seed(rng.u64(..) ^ part);
    }
    seeker.begin(options, rng)?;

    let mut records = records::all()?.into_iter();
    let run = Run {
        engine: &engine,
        options,
        observe,
        watch,
        record: records.find(|record| record.sizes.len() == options.users),
        folder: Mutex::new(folder),
        glued: AtomicU64::new(0),
        has_met_limit: AtomicBool::new(false),
    };
    let ended = thread::scope(|scope| {
        let (_running, finished) = mpsc::channel();
        let stop = &engine.stop;
        thread::Builder::new()
            .spawn_scoped(scope, move || keep_time(options, began, stop, &finished))
            .map_err(|error| Error::limit(format!("a thread could not be started: {error}")))?;
        run.take_turns(&mut seeker)
    });
    Ok(run.conclude(ended))
}

/// Requests `stop` at the time limit, or when the caller does.
fn keep_time(options: &Options, began: Instant, stop: &Stop, finished: &Receiver<()>) {
    while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        if options.stop.is_requested() || options.time.is_some_and(|time| began.elapsed() >= time) {
            stop.request();
        }
    }
}

struct Run<'a> {
    engine: &'a Engine,
    options: &'a Options,
    observe: &'a (dyn Fn(Event) + Sync),
    watch: Watch<'a>,
    record: Option<Certificate>,
    folder: Mutex<Folder>,
    glued: AtomicU64,
    has_met_limit: AtomicBool,
}

impl Run<'_> {
    fn take_turns(&self, seeker: &mut Seeker) -> Result<()> {
        let mut given = self.take_in_starts()?;
        self.restore_best()?;
        // For each activity, the seconds that it has had over its share.
        let mut had = [0f64; 3];
        let mut cheap_seconds = 0.0;
        for _ in 0..self.options.steps.unwrap_or(u64::MAX) {
            self.refresh()?;
            self.engine.stop.check()?;
            let hope = self.queue_given(&mut given)?;
            let activity = self.choose(&mut had, hope);
            let began = Instant::now();
            let untimed_seconds = match activity {
                Activity::Search => self.search(seeker)?,
                Activity::Cheap => self.glue_new(CHEAP_TURN_SHARE * cheap_seconds)?,
                Activity::Thorough => self.glue_leaders()?,
            };
            let mut seconds = match self.options.steps {
                Some(_) => untimed_seconds,
                None => began.elapsed().as_secs_f64(),
            };
            if activity == Activity::Cheap {
                cheap_seconds += seconds;
                if hope < Some(self.folder.lock().ledger.best_rate()) {
                    seconds *= HOPELESS_COST;
                }
            }
            had[activity as usize] += seconds / activity.share();
        }
        Ok(())
    }

    /// Given seeds are glued at once. Otherwise it is the turn of the activity that has had least.
    fn choose(&self, had: &mut [f64; 3], hope: Option<f64>) -> Activity {
        if hope == Some(f64::INFINITY) {
            return Activity::Cheap;
        }
        let has_leader = next_leader(&self.folder.lock().ledger).is_some();
        let mut chosen = Activity::Search;
        for (activity, has_work) in [
            (Activity::Thorough, has_leader),
            (Activity::Cheap, hope.is_some()),
        ] {
            let place = activity as usize;
            if !has_work {
                // Idle time is not saved up, or it would later crowd out the search.
                had[place] = had[place].max(had[Activity::Search as usize]);
            } else if had[place] <= had[chosen as usize] {
                chosen = activity;
            }
        }
        chosen
    }

    /// Offers the given certificates, and returns the given seeds that are to be glued, the best last.
    fn take_in_starts(&self) -> Result<Vec<Entry>> {
        let users = self.options.users;
        for certificate in &self.options.certificates {
            if certificate.sizes.len() == users {
                self.offer(certificate.clone())?;
            }
        }
        let mut given = Vec::new();
        for start in &self.options.starts {
            self.engine.stop.check()?;
            if start.users.len() == users {
                given.push(Entry::waiting(form_of(start), GIVEN));
            }
        }
        given.sort_by(|a, b| a.class.family.rate().total_cmp(&b.class.family.rate()));
        Ok(given)
    }

    /// Queues given seeds, no more at a time than there is sure to be room for. Returns the rate
    /// that is hoped of the next class in the queue, which is infinite for a given one.
    fn queue_given(&self, given: &mut Vec<Entry>) -> Result<Option<f64>> {
        loop {
            let hope = self.folder.lock().ledger.next_waiting().map(|next| next.1);
            if given.is_empty() || hope == Some(f64::INFINITY) {
                return Ok(hope);
            }
            self.queue(given.split_off(given.len().saturating_sub(FAMILY_WAITING)))?;
        }
    }

    /// If the certificate of the journal's best class was removed, makes it again.
    fn restore_best(&self) -> Result<()> {
        let folder = self.folder.lock();
        let saved = folder.best.get().map(rate_of).transpose()?;
        let taken = folder.ledger.taken().map(|(entry, _)| entry);
        let entries = folder.ledger.leaders().chain(taken);
        let first = entries.max_by_key(|entry| entry.glued().rate).cloned();
        drop(folder);
        if let Some(first) = first.filter(|first| Some(first.glued().rate) > saved) {
            for level in 0..first.glued().level.min(LEVELS.len()) {
                self.glue_and_offer(&first, level)?;
            }
        }
        Ok(())
    }

    /// Catches up with the other runs, shows the best, and ends the run if that is enough.
    fn refresh(&self) -> Result<()> {
        let mut folder = self.folder.lock();
        folder.refresh(&self.watch)?;
        let Some(best) = folder.best.get() else {
            return Ok(());
        };
        let text = match &self.record {
            Some(record) if best::beats(best, record) => {
                format!("{}, above the record {}", best.rate, record.rate)
            }
            Some(record) => format!("{}, record {}", best.rate, record.rate),
            None => best.rate.clone(),
        };
        (self.observe)(Event::Best(&text));
        if let Some(until) = self.options.until
            && rate_of(best)? >= until
        {
            self.engine.stop.request();
        }
        Ok(())
    }

    /// Checks and saves a certificate if it is the best so far.
    fn offer(&self, certificate: Certificate) -> Result<()> {
        if !self.folder.lock().best.is_beaten_by(&certificate) {
            return Ok(());
        }
        let checked = Checked::new(certificate, self.options.users, &self.watch)?;
        self.folder.lock().best.offer(checked);
        self.refresh()
    }

    /// As `offer`, for a certificate that this run has made.
    fn offer_own(&self, mut certificate: Certificate) -> Result<()> {
        let command = format!("cosidon hunt --users {}", self.options.users);
        certificate.note("found", command);
        self.offer(certificate)
    }

    /// Queues classes. The best seed among them is a bound before it is glued, so it is offered.
    fn queue(&self, entries: Vec<Entry>) -> Result<()> {
        let rate = |entry: &&Entry| entry.class.family.rate();
        if let Some(first) = entries.iter().max_by(|a, b| rate(a).total_cmp(&rate(b))) {
            self.within_limits(self.offer_own(unglued(&first.code)))?;
        }
        self.folder.lock().add(entries)
    }

    /// One class that is past a limit must not end a long hunt. The first gets a warning.
    fn within_limits<T>(&self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if error.kind() == ErrorKind::Limit => {
                if !self.has_met_limit.swap(true, Relaxed) {
                    let text = format!("passing over seeds that are too large: {error}");
                    (self.observe)(Event::Warning(&text));
                }
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    /// A turn of searching. Like the other turns, it returns the seconds that it counts as if
    /// the clock may not be asked.
    fn search(&self, seeker: &mut Seeker) -> Result<f64> {
        let turn = seeker.plan(&self.folder.lock().ledger);
        (self.observe)(Event::Stage(&format!("searching d = {}", turn.dimension)));
        self.queue(seeker.search(&turn, &self.engine.stop)?)?;
        Ok(turn.seconds)
    }

    fn glue_new(&self, seconds: f64) -> Result<f64> {
        (self.observe)(Event::Stage("gluing new seeds"));
        let seconds = seconds.clamp(SHORTEST_CHEAP_TURN, LONGEST_CHEAP_TURN);
        let end = Instant::now() + Duration::from_secs_f64(seconds);
        let started = AtomicU64::new(0);
        let has_time = || match self.options.steps {
            Some(_) => started.fetch_add(1, Relaxed) < UNTIMED_CLASSES,
            None => started.fetch_add(1, Relaxed) == 0 || Instant::now() < end,
        };
        fn next(ledger: &Ledger) -> Option<&Entry> {
            ledger.next_waiting().map(|(entry, _)| entry)
        }
        self.on_threads(self.engine.jobs(), || {
            while has_time() && self.glue_one(next)?.is_some() {}
            Ok(())
        })?;
        Ok(UNTIMED_SECONDS)
    }

    fn glue_leaders(&self) -> Result<f64> {
        (self.observe)(Event::Stage("gluing leaders"));
        let effort = Mutex::new(0f64);
        let threads = rayon::current_num_threads().div_ceil(THREADS_A_LEADER);
        self.on_threads(threads, || {
            if let Some(level) = self.glue_one(next_leader)? {
                *effort.lock() += LEVELS[level].effort;
            }
            Ok(())
        })?;
        Ok(UNTIMED_FULL_EFFORT * effort.into_inner())
    }

    /// Runs `work` on so many threads. They are plain ones, since a pool thread that waits may
    /// take up another class and bury its own. A failure on one stops the others.
    fn on_threads(&self, threads: usize, work: impl Fn() -> Result<()> + Sync) -> Result<()> {
        let failure = Mutex::new(None);
        let guarded = || {
            if let Err(error) = work()
                && error.kind() != ErrorKind::Interrupted
            {
                failure.lock().get_or_insert(error);
                self.engine.stop.request();
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                // A thread that cannot be started only leaves more classes to the others.
                let _ = thread::Builder::new().spawn_scoped(scope, guarded);
            }
            guarded();
        });
        failure.into_inner().map_or(Ok(()), Err)
    }

    /// Takes a class, if there is one, and gives it its next gluing. Returns the level of that.
    ///
    /// The result is entered last. So whatever a failure keeps from the folder is done again.
    fn glue_one(&self, choose: fn(&Ledger) -> Option<&Entry>) -> Result<Option<usize>> {
        self.engine.stop.check()?;
        let Some(mut entry) = self.folder.lock().take(choose)? else {
            return Ok(None);
        };
        let Glued { level, rate } = entry.glued();
        let certificate = self.glue_and_offer(&entry, level)?;
        entry.progress = Progress::Glued(Glued {
            level: level + 1,
            rate: rate.max(rate_of(&certificate)?),
        });
        if level > 0 {
            self.queue(gluing::variants(self.engine, &entry, &certificate)?)?;
        }
        self.folder.lock().hand_back(entry)?;
        self.glued.fetch_add(u64::from(level == 0), Relaxed);
        Ok(Some(level))
    }

    fn glue_and_offer(&self, entry: &Entry, level: usize) -> Result<Certificate> {
        let glued = gluing::glue(self.engine, &entry.code, level).and_then(|certificate| {
            self.offer_own(certificate.clone())?;
            Ok(certificate)
        });
        let glued = self.within_limits(glued)?;
        Ok(glued.unwrap_or_else(|| unglued(&entry.code)))
    }

    fn conclude(self, ended: Result<()>) -> Outcome {
        let mut folder = self.folder.into_inner();
        let saved = folder.refresh(&self.watch).and_then(|()| folder.finish());
        let failure = ended
            .err()
            .filter(|error| error.kind() != ErrorKind::Interrupted);
        let dimensions = folder.ledger.holdings();
        Outcome {
            best: folder.best.get().cloned(),
            record: self.record,
            seeds: dimensions.iter().map(|own| own.glued + own.waiting).sum(),
            glued: self.glued.into_inner(),
            dimensions,
            failure: failure.or(saved.err()),
        }
    }
}
