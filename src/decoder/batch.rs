//! Translating many sentences on several threads.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::engine::Workspaces;
use super::{Decoder, Sentence, Translation};
use crate::error::Result;
use crate::panics::Containment;

/// Passes results on in input order.
struct Delivery<F> {
    receive: F,
    next: usize,
    early: BTreeMap<usize, Result<Vec<Translation>>>,
    outcome: Result<()>,
}

impl<F: FnMut(Result<Vec<Translation>>) -> Result<()>> Delivery<F> {
    /// Tells whether the receiver wants more.
    fn put(&mut self, index: usize, result: Result<Vec<Translation>>) -> bool {
        self.early.insert(index, result);
        while let (Ok(()), Some(result)) = (&self.outcome, self.early.remove(&self.next)) {
            self.outcome = (self.receive)(result);
            self.next += 1;
        }
        self.outcome.is_ok()
    }
}

/// A panic on another thread is raised again when the threads are joined.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Decoder {
    /// Translates `sentences` on the number of threads that the option `threads` gives, which have ended when this
    /// returns.
    ///
    /// `receive` gets each sentence's translations or error in input order, as soon as they are ready, even while
    /// the iterator waits for its next item. It is called on any of the threads, one call at a time. An error that
    /// it returns stops the work, and is returned.
    pub fn translate_all<S: Borrow<Sentence>>(
        &mut self,
        sentences: impl Iterator<Item = Result<S>> + Send,
        receive: impl FnMut(Result<Vec<Translation>>) -> Result<()> + Send,
    ) -> Result<()> {
        let threads = sentences.size_hint().1.map_or(self.threads, |count| count.clamp(1, self.threads));
        let mut workspaces = std::mem::take(&mut self.workspaces);
        workspaces.resize_with(threads.max(workspaces.len()), Workspaces::default);
        let sentences = Mutex::new(sentences.fuse().enumerate());
        let delivery = Mutex::new(Delivery { receive, next: 0, early: BTreeMap::new(), outcome: Ok(()) });
        let wanted = AtomicBool::new(true);
        let work = |workspace: &mut Workspaces| {
            while wanted.load(Relaxed) {
                let Some((index, sentence)) = locked(&sentences).next() else { break };
                let result = sentence.and_then(|sentence| self.engine.translate(workspace, sentence.borrow()));
                wanted.fetch_and(locked(&delivery).put(index, result), Relaxed);
            }
        };
        let containment = Containment::of_this_thread();
        std::thread::scope(|scope| {
            let (own, others) = workspaces[..threads].split_at_mut(1);
            for workspace in others {
                // If the system has no thread to give, the others do its share.
                let _ = std::thread::Builder::new().spawn_scoped(scope, || containment.run(|| work(workspace)));
            }
            work(&mut own[0]);
        });
        self.workspaces = workspaces;
        delivery.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
    }
}
