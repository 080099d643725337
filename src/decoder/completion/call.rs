//! The call that completes, and the search that it starts a sentence with.

use once_cell::sync::OnceCell;

use super::guide::Guide;
use super::session::{Completer, Session};
use crate::decoder::engine::{Engine, Workspaces};
use crate::decoder::{Sentence, Translation};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::options::search::{BEAM, MBR, NBEST};
use crate::options::systems::STACKS;
use crate::reorder::check_length;
use crate::search::Detail;

/// The translations that make the graph of a chart, which is no graph of words itself.
const LISTED: usize = 100;
/// A narrower search leaves too few ways open.
const LEAST_BEAM: usize = 60;

impl Completer {
    /// For a decoder that has `engine` and was given `options`. Of an ensemble, the first member completes.
    pub fn new(engine: &Engine, options: &Options) -> Result<Self> {
        let first = engine.first();
        let (model, mut options) = (&first.search.model, options.quiet());
        let beam = model.resolved(&options).get(BEAM).max(LEAST_BEAM);
        options.set(BEAM.name(), beam)?.set(MBR.name(), false)?;
        options.set(NBEST.name(), if model.system().has(STACKS) { 1 } else { LISTED })?;
        let mut own = Engine::new(model, &options)?;
        own.search.set_weights(first.search.weights().to_vec());
        Ok(Self { engine: own, workspaces: Workspaces::default(), vocabulary: OnceCell::new(), session: None })
    }

    /// Completes `typed` for the decoder of `engine`. `read` is asked for `source` and its translation unless they are
    /// kept from the last call.
    pub fn complete(
        &mut self,
        engine: &Engine,
        [source, typed]: [&str; 2],
        read: impl FnOnce() -> Result<(Sentence, Translation)>,
    ) -> Result<Vec<Translation>> {
        let version = engine.search.model.memory().version();
        let mut session = match self.session.take().filter(|it| it.key.0 == source && it.key.1 == version) {
            Some(session) => session,
            None => self.start(engine, (source.to_owned(), version), read()?)?,
        };
        let completions = session.complete(&engine.search, &self.vocabulary, typed, engine.search.nbest);
        self.session = Some(session);
        Ok(completions)
    }

    fn start(&mut self, engine: &Engine, key: (String, u64), (line, best): (Sentence, Translation)) -> Result<Session> {
        if line.input.lattice.is_some() {
            return Err(Error::unsupported("a lattice's translation cannot be completed", "give a sentence"));
        }
        check_length(line.tokens.len())?;
        let mut words = line.markup.as_ref().map_or_else(|| line.clone(), |markup| line.without_markup(markup));
        let breaks = line.markup.iter().flat_map(|markup| markup.breaks()).copied();
        words = engine.with_walls(&words, breaks.collect())?;
        words.input.detail = Detail::Prospects;
        let prospects = self.engine.prospects(&mut self.workspaces, &words, &engine.recaller().matches(&words))?;
        let guide = Guide::new(&self.engine.search.model, prospects, words.tokens.len());
        Ok(Session { key, line, words, best, trail: vec![guide.start()], guide })
    }
}
