//! What a decoder's threads share: the way from a sentence to its translations.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::ensemble::{Votes, member_options};
use super::glossary::Glossary;
use super::{Sentence, Translation, paragraph};
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::options::Options;
use crate::options::search::{MARKUP, Markup, PARAGRAPH_LENGTH};
use crate::search::{Search, Workspace};

pub(super) struct Engine {
    /// Of an ensemble, it only holds the combination's weights.
    pub search: Search,
    members: Vec<Engine>,
    glossary: Glossary,
    pub paragraph_length: Option<usize>,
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
            options: options.clone(),
            members,
        })
    }

    pub fn translate(&self, workspaces: &mut Workspaces, sentence: &Sentence) -> Result<Vec<Translation>> {
        if !sentence.model.is(&self.search.model) {
            return Err(Error::invalid("the sentence was made for another model", "make it with the decoder's model"));
        }
        let sentence = &*self.marked_up(sentence)?;
        let mut translations = match (&sentence.markup, paragraph::split(sentence, self.paragraph_length)) {
            (Some(markup), _) => self.translate_raw(workspaces, sentence, markup)?,
            (None, None) => self.translate_whole(workspaces, sentence)?,
            (None, Some(spans)) => {
                let lists = spans.iter().map(|span| self.translate_whole(workspaces, &sentence.part(span.clone())));
                let joined = paragraph::join(&spans, lists.collect::<Result<_>>()?, &[], self.search.nbest);
                joined.into_iter().map(|(translation, _)| translation).collect()
            }
        };
        // Distinct tokens can still make one text, as when they differ only in a capital that every sentence gets.
        if translations.len() > 1 {
            let mut seen = HashSet::new();
            translations.retain(|translation| seen.insert(translation.text.clone()));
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
        read.input.boundary_penalty = input.boundary_penalty;
        Ok(Cow::Owned(read))
    }

    pub fn translate_whole(&self, workspaces: &mut Workspaces, sentence: &Sentence) -> Result<Vec<Translation>> {
        if !self.members.is_empty() {
            return self.votes(workspaces, sentence)?.consensus(&self.search, &self.options, sentence);
        }
        let sentence = self.glossary.apply(sentence)?;
        let workspace = workspaces.own.get_or_insert_with(|| self.search.workspace());
        let outputs = self.search.run(workspace, &sentence.input)?.into_iter();
        Ok(outputs.map(|output| Translation::new(&self.search, workspace, &sentence, output)).collect())
    }

    /// `sentence` with the translations that the glossary has for it.
    pub fn with_terms<'a>(&self, sentence: &'a Sentence) -> Result<Cow<'a, Sentence>> {
        self.members.first().unwrap_or(self).glossary.apply(sentence)
    }

    /// Each member's best translations.
    fn votes(&self, workspaces: &mut Workspaces, sentence: &Sentence) -> Result<Votes> {
        // A mixture of translations that each meet a constraint need not meet it, so then one member speaks alone.
        let is_constrained = self.with_terms(sentence)?.input.is_constrained();
        let (mut votes, mut failure) = (vec![Vec::new(); self.members.len()], None::<Error>);
        workspaces.members.resize_with(self.members.len(), Workspaces::default);
        for ((member, workspaces), vote) in self.members.iter().zip(&mut workspaces.members).zip(&mut votes) {
            match member.translate_whole(workspaces, sentence) {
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
