//! The stage that tags the training text.

use super::Run;
use super::inputs::Role;
use crate::error::{Error, Result};
use crate::learn::tags::{Scheme, Tagger, Tags};
use crate::options::patterns::{PATTERN_SCORES, TARGET_TAG_ORDER};
use crate::options::search::{REORDERING, Reordering};
use crate::options::systems::{PATTERNS, TUPLE_MODEL};
use crate::options::train::SYSTEM;
use crate::reorder::patterns::Patterns;
use crate::text::{Bitext, Corpus};

/// The tags of those sides that need them.
#[derive(Default)]
pub(super) struct Tagging {
    /// Present when the model is to have patterns.
    pub source: Option<(Tagger, Corpus)>,
    pub target: Option<Corpus>,
}

impl Tagging {
    /// `inline` are the tags that the source's tokens carried.
    pub fn learn(run: &Run, bitext: &Bitext, inline: Option<Corpus>) -> Result<Self> {
        let &Run { options, job, .. } = run;
        let is_tuple = options.get(SYSTEM).has(TUPLE_MODEL);
        let needs_patterns = options.get(REORDERING) == Reordering::Patterns || options.get(PATTERN_SCORES);
        let scheme = Scheme::source(options);
        let given = Patterns::given(options)?;
        let given = given.as_ref().and_then(Patterns::tagger);
        let source = match (given, inline, origin(run, Role::SourceTreebank, Role::SourceTags)?) {
            _ if !options.get(SYSTEM).has(PATTERNS) => None,
            (None, None, Tags::Classes) if !is_tuple && !needs_patterns => None,
            (None, None, tags) => Some(Tagger::learn(&bitext.source, &tags, scheme, job)?),
            (None, Some(tags), Tags::Classes) => Some(Tagger::imitate(&bitext.source, &tags, scheme, job)?),
            (Some(tagger), None, Tags::Classes) => Some((tagger.clone(), tagger.tag_corpus(&bitext.source, job)?)),
            _ => return Err(twice()),
        };
        let tags = origin(run, Role::TargetTreebank, Role::TargetTags)?;
        if !is_tuple || options.get(TARGET_TAG_ORDER).0.is_none() {
            if tags != Tags::Classes {
                job.warn("the target's tags are not used: only the tuple system's target tag model reads them");
            }
            return Ok(Self { source, target: None });
        }
        Ok(Self { source, target: Some(tags.of(&bitext.target, Scheme::target(options), job)?) })
    }

    /// The same with what `change` makes of each side's tags.
    pub fn mapped(&self, change: impl Fn(&Corpus) -> Result<Corpus>) -> Result<Self> {
        let source = self.source.as_ref().map(|(tagger, tags)| change(tags).map(|tags| (tagger.clone(), tags)));
        Ok(Self { source: source.transpose()?, target: self.target.as_ref().map(change).transpose()? })
    }
}

fn origin(run: &Run, treebank: Role, file: Role) -> Result<Tags> {
    match (run.inputs.one(treebank)?, run.inputs.one(file)?) {
        (None, None) => Ok(Tags::Classes),
        (Some(treebank), None) => Ok(Tags::Treebank(treebank.into())),
        (None, Some(file)) => Ok(Tags::File(file.into())),
        (Some(_), Some(_)) => Err(twice()),
    }
}

fn twice() -> Error {
    Error::invalid(
        "one language's tags are given in two ways",
        "give one: a treebank, a file of tags, tagged text, or another model's patterns",
    )
}
