//! Merging the tables of two models (Freitag et al. 2013, section 3.2).

use super::{Builder, Model};
use crate::align::{Link, Reversal};
use crate::error::{Error, Result};
use crate::features::language_model::{self, TargetModel};
use crate::features::{Feature, FeatureSet, orientation, table};
use crate::job::{Job, Progress};
use crate::options::directions::TableMerge;
use crate::options::systems::RULES;
use crate::store::{WordList, Writer};
use crate::table::{Entries, Entry, is_gap, packed_links};
use crate::text::{Rows, Side, Vocabulary, WordId};

/// The scores that every table starts with: the phrase's and the words' probabilities, in both directions.
const TRANSLATION_SCORES: usize = 4;

impl Model {
    /// The merged table lives in `draft`.
    pub(crate) fn merged(&self, other: &Self, method: TableMerge, draft: Writer, job: &Job) -> Result<Self> {
        let refusal = |(reason, cure): (String, &str)| {
            let name =
                |model: &Self| model.0.file.as_ref().map_or("a model".into(), |it| it.name().display().to_string());
            Error::format(format!("the tables of {} and {} cannot be merged: {reason}", name(self), name(other)), cure)
        };
        let tables = mergeable(self, other).map_err(refusal)?;
        self.verify()?;
        other.verify()?;
        let merger = Merger {
            first: self,
            second: other,
            tables,
            method,
            flipped: self.reversal() != other.reversal(),
            sources: Words::new(&self.table().source_words, &other.table().source_words, method)?,
            targets: Words::new(&self.table().target_words, &other.table().target_words, method)?,
        };
        let features = merger.features()?;
        let mut builder = Builder::new(draft, &features)?;
        if merger.write(&mut builder, job)? == 0 {
            return Err(refusal(("they have no entry in common".into(), "give tables of the same two languages")));
        }
        let table = builder.finish(merger.sources.all, merger.targets.all, self.table().longest_phrase)?;
        Ok(self.changed(|it| (it.features, it.table) = (features, table)))
    }
}

/// Each model's table, or else the reason why they cannot be merged and its cure.
fn mergeable<'a>(first: &'a Model, second: &'a Model) -> Result<[&'a Feature; 2], (String, &'static str)> {
    let table = |model: &'a Model, name: &str| match Vec::from_iter(model.feature_set().of(&table::DEFINITION))[..] {
        [only] if only.columns.len() >= TRANSLATION_SCORES => Ok(only),
        _ => Err((
            format!("the {name} model has not exactly one table with the four translation scores"),
            "give phrase, btg or hierarchical systems that are not merged already",
        )),
    };
    let tables = [table(first, "first")?, table(second, "second")?];
    let [a, b] = tables.map(|table| table.columns.len());
    let reason = if a != b {
        format!("one has {a} scores and the other {b}")
    } else if first.system().has(RULES) != second.system().has(RULES) {
        "one has rules and the other phrases".into()
    } else if first.processor(Side::Source).is_tokenized() != second.processor(Side::Source).is_tokenized() {
        "one is of tokenised text and the other of raw text".into()
    } else if ![second.reversal(), second.reversal().opposite()].contains(&first.reversal()) {
        "their directions are neither the same nor opposite".into()
    } else {
        return Ok(tables);
    };
    Err((reason, "give two systems that differ only in their data, their links or by `--direction reverse`"))
}

/// One side's words. The first model's keep their ids.
struct Words {
    all: WordList,
    /// The second model's id of each.
    in_second: Vec<Option<WordId>>,
    /// The id of each of the second model's, if the merged table may need it.
    from_second: Vec<Option<WordId>>,
}

impl Words {
    fn new(first: &WordList, second: &WordList, method: TableMerge) -> Result<Self> {
        let mut words = Vocabulary::default();
        first.words().chain(second.words().filter(|_| method == TableMerge::Union)).for_each(|w| _ = words.intern(w));
        Ok(Self {
            all: WordList::new(words.words())?,
            in_second: words.words().map(|word| second.id(word)).collect(),
            from_second: second.words().map(|word| words.id(word)).collect(),
        })
    }
}

struct Merger<'a> {
    first: &'a Model,
    second: &'a Model,
    tables: [&'a Feature; 2],
    method: TableMerge,
    /// Whether the second table has both sides in the opposite order.
    flipped: bool,
    sources: Words,
    targets: Words,
}

/// The translations of `source`, if there is one.
fn entries(model: &Model, source: Option<&[WordId]>) -> Entries {
    let (phrases, mut entries) = (&model.table().phrases, Entries::default());
    let node =
        source.and_then(|source| source.iter().try_fold(phrases.root(), |node, &word| phrases.child(node, word)));
    node.into_iter().for_each(|node| phrases.read(node, &mut entries));
    entries
}

impl Merger<'_> {
    /// Added scores are a table of their own, and take half the weight of those that they repeat.
    fn features(&self) -> Result<FeatureSet> {
        let adds_scores = self.method == TableMerge::Features;
        let halved = Vec::from_iter(self.tables[0].weights[..TRANSLATION_SCORES].iter().map(|weight| weight / 2.0));
        let mut features = self.first.feature_set().mapped(|feature| {
            let mut feature = match feature.downcast::<TargetModel>() {
                Some(model) => language_model::filled(feature, model.lm.clone(), &self.targets.all),
                None => feature.clone(),
            };
            if adds_scores && feature.name == self.tables[0].name {
                feature.weights[..TRANSLATION_SCORES].copy_from_slice(&halved);
            }
            Ok(feature)
        })?;
        if adds_scores {
            let mut names = (1..).map(|number| format!("TranslationModel{number}"));
            let (name, index) = (names.find(|name| features.named(name).is_none()).unwrap_or_default(), features.len());
            features.paths.iter_mut().for_each(|path| path.push(index as u32));
            features.push(table::new(&name, TRANSLATION_SCORES, None, 0.0).weighted(&halved));
        }
        Ok(features)
    }

    /// A phrase of one table as the other would have it, unless that lacks one of its words.
    fn carried(&self, phrase: &[WordId], ids: &[Option<WordId>]) -> Option<Vec<WordId>> {
        let mut phrase = phrase
            .iter()
            .map(|&word| if is_gap(word) { Some(word) } else { *ids.get(word as usize)? })
            .collect::<Option<Vec<_>>>()?;
        if self.flipped {
            phrase.reverse();
        }
        Some(phrase)
    }

    /// Writes the merged table, and counts its entries.
    fn write(&self, builder: &mut Builder, job: &Job) -> Result<usize> {
        let mut own = Rows::default();
        if self.method == TableMerge::Union {
            self.second.table().phrases.list(&mut |source, _| {
                let source = self.carried(source, &self.sources.from_second);
                source
                    .filter(|source| entries(self.first, Some(source)).len() == 0)
                    .into_iter()
                    .for_each(|it| own.push(it));
                job.check()
            })?;
        }
        let mut own = Vec::from_iter(own.iter());
        own.sort_unstable();
        let mut progress =
            Progress::new(job.stage("merging tables", Some(self.first.table().phrases.extent().sources)));
        let (mut own, mut written) = (own.into_iter().peekable(), 0);
        self.first.table().phrases.list(&mut |source, entries| {
            while let Some(earlier) = own.next_if(|&other| other < source) {
                written += self.write_source(earlier, &Entries::default(), builder)?;
            }
            written += self.write_source(source, entries, builder)?;
            progress.step()
        })?;
        own.try_fold(written, |written, source| Ok(written + self.write_source(source, &Entries::default(), builder)?))
    }

    fn write_source(&self, source: &[WordId], firsts: &Entries, builder: &mut Builder) -> Result<usize> {
        let seconds = entries(self.second, self.carried(source, &self.sources.in_second).as_deref());
        let mut seconds = Vec::from_iter(
            seconds
                .iter()
                .filter_map(|entry| Some((self.carried(entry.target, &self.targets.from_second)?, entry, false))),
        );
        seconds.sort_by(|a, b| a.0.cmp(&b.0));
        let mut written = 0;
        for entry in firsts.iter() {
            let mut scores = entry.scores[..self.first.feature_set().columns()].to_vec();
            match seconds.binary_search_by(|second| second.0[..].cmp(entry.target)) {
                Ok(index) => {
                    seconds[index].2 = true;
                    let other = &seconds[index].1.scores[self.tables[1].columns.clone()];
                    if self.method == TableMerge::Features {
                        scores.extend(&other[..TRANSLATION_SCORES]);
                    } else {
                        let both = scores[self.tables[0].columns.clone()].iter_mut().zip(other);
                        both.for_each(|(own, other)| *own = own.midpoint(*other));
                    }
                }
                Err(_) if self.method == TableMerge::Union => {}
                Err(_) => continue,
            }
            builder.push(source, Entry { scores: &scores, ..entry })?;
            written += 1;
        }
        for (target, entry, _) in seconds.iter().filter(|second| !second.2 && self.method == TableMerge::Union) {
            let reversal = Reversal { source: self.flipped, target: self.flipped };
            let inside = |link: &Link| (link.source as usize) < source.len() && (link.target as usize) < target.len();
            let links = &packed_links(reversal.links(entry.links().filter(inside), [source.len(), target.len()]));
            // Its tokens are numbered by its own unit models, so here it has none.
            builder.push(source, Entry { target, scores: &self.columns_of_second(entry), links, units: &[] })?;
            written += 1;
        }
        Ok(written)
    }

    /// The first model's columns for an entry that only the second has. Its orientations are all equally likely,
    /// unless the second has the same model of them in the same direction.
    fn columns_of_second(&self, entry: &Entry<'_>) -> Vec<f32> {
        let mut columns = Vec::new();
        for feature in self.first.features().iter().filter(|feature| !feature.columns.is_empty()) {
            let model = orientation::model_of(feature);
            let is_same = |other: &&Feature| {
                other.is(feature.definition)
                    && orientation::model_of(other) == model
                    && !(model.is_some() && self.flipped)
            };
            match self.second.features().iter().find(is_same) {
                Some(same) => columns.extend(&entry.scores[same.columns.clone()]),
                None => {
                    columns.resize(feature.columns.end, model.map_or(f32::NAN, |it| -(it.class_count() as f32).ln()))
                }
            }
        }
        columns
    }
}
