//! Standard error: progress bars on a terminal and plain lines elsewhere; and Ctrl-C.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use chiasm::{Event, Options};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

/// Without a terminal, a running stage is mentioned this often.
const LINE_INTERVAL: Duration = Duration::from_secs(15);

struct Shown {
    stage: String,
    total: Option<u64>,
    bar: Option<ProgressBar>,
    started: Instant,
    last_line: Instant,
}

static SHOWN: Mutex<Option<Shown>> = Mutex::new(None);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

fn shown() -> MutexGuard<'static, Option<Shown>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Options that report here.
pub fn options() -> Options {
    let mut options = Options::new();
    options.observe(|event| {
        match event {
            Event::Progress { stage, done, total, .. } => progress(stage, done, total),
            Event::Note(note) => say(note),
            Event::Warning(warning) => say(format_args!("warning: {warning}")),
            _ => {}
        }
        if INTERRUPTED.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    options
}

/// Makes Ctrl-C cancel the work, so that its temporary files are cleared away. A second one ends the program.
pub fn cancel_on_interrupt() {
    // Without the handler Ctrl-C still ends the program, and finished files are still safe.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Relaxed) {
            std::process::exit(1);
        }
    });
}

/// Writes a line above any progress bar.
pub fn say(message: impl Display) {
    match shown().as_ref().and_then(|shown| shown.bar.as_ref()) {
        Some(bar) => bar.suspend(|| line(message)),
        None => line(message),
    }
}

/// Removes the progress bar.
pub fn clear() {
    if let Some(Shown { bar: Some(bar), .. }) = shown().take() {
        bar.finish_and_clear();
    }
}

fn line(message: impl Display) {
    // There is nowhere to report a closed standard error.
    let _ = writeln!(std::io::stderr(), "{message}");
}

fn progress(stage: &str, done: u64, total: Option<u64>) {
    let mut shown = shown();
    if let Some(Shown { bar: Some(bar), .. }) = shown.take_if(|shown| shown.stage != stage || shown.total != total) {
        bar.finish_and_clear();
    }
    let shown = shown.get_or_insert_with(|| start(stage, total));
    if let Some(bar) = &shown.bar {
        bar.set_position(done);
    } else if shown.last_line.elapsed() >= LINE_INTERVAL {
        shown.last_line = Instant::now();
        match total {
            Some(total) if done > 0 => {
                let left = shown.started.elapsed().mul_f64(total.saturating_sub(done) as f64 / done as f64);
                line(format_args!("{stage}: {done} of {total}, about {} left", HumanDuration(left)));
            }
            _ => line(format_args!("{stage}: {done}")),
        }
    }
}

fn start(stage: &str, total: Option<u64>) -> Shown {
    let bar = std::io::stderr().is_terminal().then(|| {
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total), "{msg} {wide_bar} {percent:>3}% {elapsed}, {eta} left"),
            None => (ProgressBar::new_spinner(), "{msg} {spinner} {human_pos} {elapsed}"),
        };
        bar.with_style(ProgressStyle::with_template(template).expect("a valid template")).with_message(stage.to_owned())
    });
    if bar.is_none() {
        line(stage);
    }
    Shown { stage: stage.to_owned(), total, bar, started: Instant::now(), last_line: Instant::now() }
}
