//! The callbacks that receive messages and progress.

use std::ops::ControlFlow;
use std::sync::Arc;

use libc::{c_char, c_int, c_void};

use super::callback::User;
use super::crossing::c_string;
use crate::Event;

/// The weight of a message. Later releases may add values.
#[derive(Clone, Copy)]
#[repr(C)]
pub enum chiasm_level {
    /// A fact worth knowing, such as how many pairs were dropped.
    CHIASM_LEVEL_NOTE = 0,
    /// Something that is probably a mistake, though the work goes on.
    CHIASM_LEVEL_WARNING = 1,
}

/// Receives one message, without a line end.
pub type chiasm_log = Option<unsafe extern "C" fn(user: *mut c_void, level: chiasm_level, message: *const c_char)>;

/// Learns that `stage`, such as "aligning words", has `done` steps of `total`, which is 0 if it is not known. Each
/// stage is first reported with `done` at 0. Returning anything but 0 ends the work with `CHIASM_CANCELLED`.
pub type chiasm_progress =
    Option<unsafe extern "C" fn(user: *mut c_void, stage: *const c_char, done: u64, total: u64) -> c_int>;

/// The two callbacks that make up the observer of a `chiasm_options`.
#[derive(Clone, Default)]
pub(super) struct Observers {
    pub log: (chiasm_log, Option<Arc<User>>),
    pub progress: (chiasm_progress, Option<Arc<User>>),
}

impl Observers {
    pub fn report(&self, event: Event<'_>) -> ControlFlow<()> {
        let log = |level, message| {
            if let (Some(log), Some(user)) = &self.log {
                unsafe { log(user.data(), level, c_string(message).as_ptr()) }
            }
        };
        match event {
            Event::Note(message) => log(chiasm_level::CHIASM_LEVEL_NOTE, message),
            Event::Warning(message) => log(chiasm_level::CHIASM_LEVEL_WARNING, message),
            Event::Progress { stage, done, total } => {
                if let (Some(progress), Some(user)) = &self.progress
                    && unsafe { progress(user.data(), c_string(stage).as_ptr(), done, total.unwrap_or(0)) } != 0
                {
                    return ControlFlow::Break(());
                }
            }
        }
        ControlFlow::Continue(())
    }
}
