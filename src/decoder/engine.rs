//! What a decoder's threads share: the way from a sentence to its translations.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::ensemble::{Votes, member_options};
use super::glossary::Glossary;
use super::recall::Recaller;
use super::{Sentence, Translation, paragraph};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{Match, Matching};
use crate::model::Model;
use crate::options::Options;
use crate::options::memory::{CONFIDENCE, MIN_CONFIDENCE, MIN_MATCH};
use crate::options::search::{MARKUP, Markup, PARAGRAPH_LENGTH};
use crate::search::{Prospects, Search, Workspace};

pub(super) struct Engine {
    /// Of an ensemble, it only holds the combination's weights.
    pub search: Search,
    members: Vec<Engine>,
    glossary: Glossary,
    pub paragraph_length: Option<usize>,
    pub matching: Matching,
    wants_confidence: bool,
    pub least_confidence: Option<f32>,
    options: Options,
}

/// One thread's buffers for an [`Engine`] and its members, made when first needed.
#[derive(Default)]
pub(super) struct Workspaces {
    own: Option<Workspace>,
    members: Vec<Workspaces>,
}

impl Engine {
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let model = &model.with_features_for(options, false)?;
        let member = |member| Self::new(member, &member_options(model, options)?);
        let members: Vec<_> = model.members().iter().map(member).collect::<Result<_>>()?;
        let options = &model.resolved(options);
        Ok(Self {
            search: Search::new(model, options)?,
            glossary: if members.is_empty() { Glossary::new(model, options)? } else { Glossary::default() },
            paragraph_length: options.get(PARAGRAPH_LENGTH).0,
            matching: Matching { least: options.get(MIN_MATCH).0.map(|it| it as f32 / 100.0), hides_same: false },
            wants_confidence: options.given(CONFIDENCE) == Some(true) || options.given(MIN_CONFIDENCE).is_some(),
            least_confidence: options.given(MIN_CONFIDENCE),
            options: options.clone(),
            members,
        })
    }

    /// This one, or its first member.
    pub fn first(&self) -> &Self {
        self.members.first().unwrap_or(self)
    }

    pub fn recaller(&self) -> Recaller<'_> {
        Recaller { search: &self.search, glossary: &self.first().glossary, matching: self.matching }
    }

    /// The translations of `sentence`, or one empty one if the best is too doubtful.
    pub fn translate(&self, workspaces: &mut Workspaces, sentence: &Sentence) -> Result<Vec<Translation>> {
        let mut translations = self.translate_anyhow(workspaces, sentence)?;
        if translations[0].confidence() < self.least_confidence {
            translations.truncate(1);
            translations[0].withhold();
        }
        Ok(translations)
    }

    pub fn translate_anyhow(&self, workspaces: &mut Workspaces, sentence: &Sentence) -> Result<Vec<Translation>> {
        if !sentence.model.is(&self.search.model) {
            return Err(Error::invalid("the sentence was made for another model", "make it with the decoder's model"));
        }
        let sentence = &*match self.marked_up(sentence)? {
            read if self.wants_confidence => Cow::Owned(read.into_owned().with_confidence()),
            read => read,
        };
        self.after_exact(self.recaller().verbatim(sentence)?, || {
            match (&sentence.markup, paragraph::split(sentence, self.paragraph_length)) {
                (Some(markup), _) => self.translate_raw(workspaces, sentence, markup),
                (None, None) => self.translate_whole(workspaces, sentence),
                (None, Some(spans)) => {
                    let lists = spans.iter().map(|span| self.translate_whole(workspaces, &sentence.part(span.clone())));
                    let joined = paragraph::join(&spans, lists.collect::<Result<_>>()?, &[], self.search.nbest);
                    Ok(joined.into_iter().map(|(translation, _)| translation).collect())
                }
            }
        })
    }

    /// The `exact` match, if any, and then as many of the translations of `search` as are wanted.
    fn after_exact(
        &self,
        exact: Option<Translation>,
        search: impl FnOnce() -> Result<Vec<Translation>>,
    ) -> Result<Vec<Translation>> {
        let mut translations = Vec::from_iter(exact);
        if translations.len() < self.search.nbest {
            translations.extend(search()?);
        }
        // Distinct tokens can still make one text, as when they differ only in a capital that every sentence gets.
        if translations.len() > 1 {
            let (mut seen, Translation { unused, matched, .. }) = (HashSet::new(), translations[0].clone());
            translations.retain(|translation| seen.insert(translation.text.clone()));
            translations.truncate(self.search.nbest);
            translations.iter_mut().for_each(|it| (it.unused, it.matched) = (unused.clone(), matched));
        }
        Ok(translations)
    }

    /// `sentence` with its tags read as the option `markup` says, if it was made without knowing that.
    pub fn marked_up<'a>(&self, sentence: &'a Sentence) -> Result<Cow<'a, Sentence>> {
        if sentence.is_read || !sentence.text.contains('<') || self.options.get(MARKUP) == Markup::PassThrough {
            return Ok(Cow::Borrowed(sentence));
        }
        let input = &sentence.input;
        if input.is_constrained() || input.boundaries.is_some() || input.tags.is_some() {
            self.options.warn("option `markup` does nothing for a sentence with constraints of its own, which count its tags as words");
            return Ok(Cow::Borrowed(sentence));
        }
        let mut read = Sentence::from_markup(&sentence.model, &sentence.text, self.options.get(MARKUP), ["<", ">"])?;
        (read.input.boundary_penalty, read.input.detail) = (input.boundary_penalty, input.detail);
        Ok(Cow::Owned(read))
    }

    pub fn translate_whole(&self, workspaces: &mut Workspaces, sentence: &Sentence) -> Result<Vec<Translation>> {
        let matches = self.recaller().matches(sentence);
        let mut search = || {
            let mut translations = self.searched(workspaces, sentence, &matches)?;
            translations.iter_mut().for_each(|translation| translation.matched = self.recaller().closest(&matches));
            Ok(translations)
        };
        match self.recaller().adapted(sentence, &matches)? {
            None => search(),
            exact => self.after_exact(exact, search),
        }
    }

    /// The search's translations of `sentence`, for which the memory has `matches`.
    fn searched(
        &self,
        workspaces: &mut Workspaces,
        sentence: &Sentence,
        matches: &[Match],
    ) -> Result<Vec<Translation>> {
        if !self.members.is_empty() {
            let votes = self.votes(workspaces, sentence, matches)?;
            let voters = Vec::from_iter(votes.0.iter().flatten().cloned());
            let mut translations = votes.consensus(&self.search, &self.options, sentence)?;
            translations.iter_mut().for_each(|translation| translation.inherit(&voters));
            return Ok(translations);
        }
        let sentence = self.with_offers(sentence, matches)?;
        let workspace = workspaces.own.get_or_insert_with(|| self.search.workspace());
        let outputs = self.search.run(workspace, &sentence.input)?.into_iter();
        Ok(outputs.map(|output| Translation::new(&self.search, workspace, &sentence, output)).collect())
    }

    /// The same search's prospects, which `sentence` asks for. This is no ensemble.
    pub fn prospects(&self, workspaces: &mut Workspaces, sentence: &Sentence, matches: &[Match]) -> Result<Prospects> {
        let workspace = workspaces.own.get_or_insert_with(|| self.search.workspace());
        let outputs = self.search.run(workspace, &self.with_offers(sentence, matches)?.input)?;
        Ok(outputs.into_iter().find_map(|output| output.appraisal.prospects).map_or_else(Prospects::empty, |it| *it))
    }

    /// `sentence` with the translations that the glossary and its `matches` have for it.
    fn with_offers<'a>(&self, sentence: &'a Sentence, matches: &[Match]) -> Result<Cow<'a, Sentence>> {
        let mut sentence = self.glossary.apply(sentence)?;
        self.recaller().offer(&mut sentence, matches);
        Ok(sentence)
    }

    /// `sentence` with the translations that the glossary has for it.
    pub fn with_terms<'a>(&self, sentence: &'a Sentence) -> Result<Cow<'a, Sentence>> {
        self.first().glossary.apply(sentence)
    }

    /// Each member's best translations.
    fn votes(&self, workspaces: &mut Workspaces, sentence: &Sentence, matches: &[Match]) -> Result<Votes> {
        // A mixture of translations that each meet a constraint need not meet it, so then one member speaks alone.
        let is_constrained = self.with_terms(sentence)?.input.is_constrained();
        let (mut votes, mut failure) = (vec![Vec::new(); self.members.len()], None::<Error>);
        workspaces.members.resize_with(self.members.len(), Workspaces::default);
        for ((member, workspaces), vote) in self.members.iter().zip(&mut workspaces.members).zip(&mut votes) {
            match member.searched(workspaces, sentence, matches) {
                Ok(translations) => *vote = translations,
                Err(error) if error.kind() == ErrorKind::Unsatisfiable => failure = Some(error),
                Err(error) => return Err(error),
            }
            if is_constrained && !vote.is_empty() {
                vote.truncate(1);
                break;
            }
        }
        failure.filter(|_| votes.iter().all(Vec::is_empty)).map_or(Ok(Votes(votes)), Err)
    }
}
