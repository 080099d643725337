//! The surroundings of long work: its threads, seed and memory, and the caller who watches it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::error::{Error, ErrorKind, Result};
use crate::options::general::{MEMORY, SEED, TEMP_DIR, THREADS, TIME_LIMIT};
use crate::options::{Cancellation, Event, Observer, Options};
use crate::panics::Containment;

/// The one random generator. Its sequence is fixed across platforms and releases.
pub(crate) type Random = Xoshiro256PlusPlus;

/// What may stop work from outside: a switch, and a deadline.
#[derive(Clone, Default)]
pub(crate) struct Watch {
    cancellation: Option<Cancellation>,
    deadline: Option<Instant>,
}

impl Watch {
    /// The deadline is `seconds` from now.
    pub fn new(cancellation: Option<Cancellation>, seconds: Option<f64>) -> Self {
        Self { cancellation, deadline: seconds.map(|seconds| Instant::now() + Duration::from_secs_f64(seconds)) }
    }

    pub fn check(&self) -> Result<()> {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_on) {
            Err(stopped())
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::new(ErrorKind::Cancelled, "the time limit is reached", "raise it, or ask for less work"))
        } else {
            Ok(())
        }
    }
}

fn stopped() -> Error {
    Error::new(ErrorKind::Cancelled, "stopped on request", "run it again to finish")
}

#[derive(Clone)]
pub(crate) struct Job {
    watch: Watch,
    observer: Option<Observer>,
    shows_progress: bool,
    cancelled: Arc<AtomicBool>,
    threads: usize,
    seed: u64,
    memory: usize,
    temp_dir: PathBuf,
}

impl Job {
    /// A job for work on the calling thread alone, which must not use rayon.
    pub fn new(options: &Options) -> Self {
        Self {
            watch: Watch::new(options.cancellation(), options.given(TIME_LIMIT)),
            observer: options.observer(),
            shows_progress: true,
            cancelled: Arc::default(),
            threads: threads(options),
            seed: options.get(SEED),
            memory: usize::try_from(options.get(MEMORY)).unwrap_or(usize::MAX),
            temp_dir: temp_dir(options),
        }
    }

    /// Runs `work` inside a rayon pool of its own, whose threads have ended when this returns. The global pool
    /// belongs to the host, so every use of rayon lies under this call.
    pub fn run<T: Send>(options: &Options, work: impl FnOnce(&Self) -> Result<T> + Send) -> Result<T> {
        let (job, containment) = (Self::new(options), Containment::of_this_thread());
        rayon::ThreadPoolBuilder::new()
            .num_threads(job.threads)
            .build_scoped(|thread| containment.run(|| thread.run()), |pool| pool.install(|| work(&job)))
            .map_err(|cause| no_threads(job.threads, cause))?
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The bytes that the whole job should stay within.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// The same job for a stage that runs beside another. Its progress is not reported, since a caller follows one
    /// stage at a time.
    pub fn aside(&self) -> Self {
        Self { shows_progress: false, ..self.clone() }
    }

    /// The same job for a stage that has only so much `memory`.
    pub fn within(&self, memory: usize) -> Self {
        Self { memory, ..self.clone() }
    }

    /// Does `work` on each of `inputs` on all threads, and has `take` the results in order. Reading the inputs and
    /// taking the results overlap with the work, and only a few of either are in memory at once.
    pub fn in_order<I: Send, O: Send>(
        &self,
        inputs: impl Iterator<Item = Result<I>> + Send,
        work: impl Fn(I) -> Result<O> + Sync,
        mut take: impl FnMut(O) -> Result<()> + Send,
    ) -> Result<()> {
        let (mut inputs, width) = (inputs.fuse(), 4 * self.threads);
        let mut next = || inputs.by_ref().take(width).collect::<Result<Vec<_>>>();
        let (mut batch, mut done) = (next()?, Vec::<Result<O>>::new());
        while !batch.is_empty() {
            self.check()?;
            let (more, results) = rayon::join(
                || done.into_iter().try_for_each(|result| take(result?)).and_then(|()| next()),
                || batch.into_par_iter().with_max_len(1).map(&work).collect(),
            );
            (batch, done) = (more?, results);
        }
        done.into_iter().try_for_each(|result| take(result?))
    }

    /// The same for the numbers below `count`, in ranges of `step`.
    pub fn in_ranges<O: Send>(
        &self,
        count: usize,
        step: usize,
        work: impl Fn(Range<usize>) -> Result<O> + Sync,
        take: impl FnMut(O) -> Result<()> + Send,
    ) -> Result<()> {
        self.in_order((0..count).step_by(step).map(|start| Ok(start..count.min(start + step))), work, take)
    }

    /// What `work` makes of each task. As many run at once as fit the memory, by the `bytes` that each needs.
    pub fn side_by_side<T: Send, O: Send>(
        &self,
        tasks: impl IntoIterator<Item = T>,
        bytes: impl Fn(&T) -> usize,
        work: impl Fn(T) -> Result<O> + Sync,
    ) -> Result<Vec<O>> {
        let (mut tasks, mut results) = (tasks.into_iter().peekable(), Vec::new());
        while let Some(first) = tasks.next() {
            let mut total = bytes(&first);
            let mut fits = |task: &T| {
                total += bytes(task);
                total <= self.memory
            };
            let wave = Vec::from_iter([first].into_iter().chain(std::iter::from_fn(|| tasks.next_if(&mut fits))));
            self.check()?;
            results.extend(wave.into_par_iter().with_max_len(1).map(&work).collect::<Vec<_>>());
            if results.iter().any(Result::is_err) {
                break;
            }
        }
        results.into_iter().collect()
    }

    pub fn temp_dir(&self) -> &Path {
        &self.temp_dir
    }

    /// A generator that depends only on the seed and on `stream`, never on the thread that asks.
    pub fn random(&self, stream: u64) -> Random {
        Random::seed_from_u64(xxhash_rust::xxh3::xxh3_64_with_seed(&stream.to_le_bytes(), self.seed))
    }

    pub fn note(&self, message: impl AsRef<str>) {
        self.report(Event::Note(message.as_ref()));
    }

    pub fn warn(&self, message: impl AsRef<str>) {
        self.report(Event::Warning(message.as_ref()));
    }

    /// Starts a stage of `total` steps, if their number is known.
    pub fn stage<'a>(&'a self, name: &'a str, total: Option<u64>) -> Stage<'a> {
        self.report(Event::Progress { stage: name, done: 0, total });
        Stage { job: self, name, done: AtomicU64::new(0), total }
    }

    /// Goes on with a stage of unknown length, of which so many steps are `done`.
    pub fn stage_at<'a>(&'a self, name: &'a str, done: u64) -> Stage<'a> {
        if done == 0 { self.stage(name, None) } else { Stage { job: self, name, done: done.into(), total: None } }
    }

    /// Fails once the caller has cancelled the job.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(stopped()) } else { self.watch.check() }
    }

    fn report(&self, event: Event<'_>) {
        let is_shown = self.shows_progress || !matches!(event, Event::Progress { .. });
        if is_shown && self.observer.as_ref().is_some_and(|observer| observer(event).is_break()) {
            self.cancelled.store(true, Relaxed);
        }
    }
}

/// One stage of a job; threads may share it.
pub(crate) struct Stage<'a> {
    job: &'a Job,
    name: &'a str,
    done: AtomicU64,
    total: Option<u64>,
}

impl Stage<'_> {
    /// Reports `steps` more, and fails if the job is cancelled. Call it every few milliseconds of work.
    pub fn advance(&self, steps: u64) -> Result<()> {
        let done = self.done.fetch_add(steps, Relaxed) + steps;
        self.job.report(Event::Progress { stage: self.name, done, total: self.total });
        self.job.check()
    }
}

/// A stage on one thread, whose steps are too short to report one by one.
pub(crate) struct Progress<'a> {
    stage: Stage<'a>,
    steps: u64,
}

impl<'a> Progress<'a> {
    const STEPS_PER_REPORT: u64 = 1 << 12;

    pub fn new(stage: Stage<'a>) -> Self {
        Self { stage, steps: 0 }
    }

    pub fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(Self::STEPS_PER_REPORT) {
            self.stage.advance(Self::STEPS_PER_REPORT)
        } else {
            Ok(())
        }
    }
}

/// The folder for temporary files under `options`.
pub(crate) fn temp_dir(options: &Options) -> PathBuf {
    options.given(TEMP_DIR).unwrap_or_else(std::env::temp_dir)
}

/// A number of bytes as the option `memory` takes it, rounded up.
pub(crate) fn shown_size(bytes: u64) -> String {
    if bytes < 10 << 30 { format!("{}M", bytes.div_ceil(1 << 20)) } else { format!("{}G", bytes.div_ceil(1 << 30)) }
}

/// The refusal of a budget below the `least` that `what` needs.
pub(crate) fn too_little_memory(what: &str, least: usize, job: &Job) -> Error {
    let [least, given] = [least, job.memory].map(|bytes| shown_size(bytes as u64));
    Error::limit(
        format!("{what} needs {least} of memory, not {given}"),
        format!("raise the option `memory` to {least} or more"),
    )
}

/// The number of threads that `options` ask for.
pub(crate) fn threads(options: &Options) -> usize {
    options.given(THREADS).unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

pub(crate) fn no_threads(threads: usize, cause: impl std::fmt::Display) -> Error {
    Error::limit(format!("cannot start {threads} threads: {cause}"), "lower the option `threads`")
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
    use std::sync::Mutex;

    use super::*;
    use crate::panics::{contain, in_host};

    #[test]
    fn the_hook_hears_every_panic_but_those_that_are_contained() {
        static HEARD: Mutex<Vec<&str>> = Mutex::new(Vec::new());
        let usual = take_hook();
        // Other tests share the hook.
        set_hook(Box::new(move |panic| match panic.payload().downcast_ref::<&str>() {
            Some(message) if message.starts_with("probe") => HEARD.lock().unwrap().push(message),
            _ => usual(panic),
        }));
        let options = Options::new();

        assert_eq!(contain(|| panic!("probe: call")).unwrap_err(), "probe: call");
        let in_job = contain(|| Job::run::<()>(&options, |_| panic!("probe: call's job")));
        assert_eq!(in_job.unwrap_err(), "probe: call's job");
        assert!(contain(|| in_host(|| panic!("probe: callback"))).is_err());
        assert!(contain(|| std::thread::spawn(|| panic!("probe: other thread")).join()).unwrap().is_err());
        assert!(catch_unwind(AssertUnwindSafe(|| Job::run::<()>(&options, |_| panic!("probe: own job")))).is_err());
        assert_eq!(*HEARD.lock().unwrap(), ["probe: callback", "probe: other thread", "probe: own job"]);
    }
}
