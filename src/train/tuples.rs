//! The stage that puts a tuple n-gram model together, with default weights.

use super::placeholders::Placeholders;
use super::text::Text;
use super::{Run, extras, language_model};
use crate::error::{Error, Result};
use crate::features::{FeatureSet, distortion, phrase_penalty, table, unit_model, unknown_penalty, word_penalty};
use crate::lm;
use crate::model::{Builder, Model};
use crate::options::Options;
use crate::options::align::{SYMMETRIZE, Symmetrization};
use crate::options::patterns::{COVERED_PATHS, TARGET_TAG_ORDER, TUPLE_ORDER, TUPLES, Tuples};
use crate::options::search::{REORDERING, Reordering};
use crate::options::train::{LONGEST_PHRASE, System};
use crate::reorder::patterns::unfold;
use crate::store::WordList;
use crate::table::tuples::{Lexicons, extract};
use crate::table::{Entry, packed_links, push_tokens};
use crate::text::Bitext;

/// The caller's options, with the tuple system's own defaults.
pub(super) fn with_defaults(options: &Options) -> Result<Options> {
    let mut defaults = Options::new();
    let moves_words = options.given(REORDERING) != Some(Reordering::Monotone);
    let tuples = options.given(TUPLES).unwrap_or(if moves_words { Tuples::Unfolded } else { Tuples::Regular });
    defaults.set(REORDERING.name(), Reordering::Patterns)?.set(SYMMETRIZE.name(), Symmetrization::Union)?;
    // An unfolded tuple has its words in the target's order, so it never stands in for a reordered path.
    defaults.set(TUPLES.name(), tuples)?.set(COVERED_PATHS.name(), tuples == Tuples::Unfolded)?;
    Ok(options.over(&defaults))
}

pub(super) fn build(run: &Run, text: &Text) -> Result<Model> {
    let &Run { options, job, .. } = run;
    let unfolded = (options.given(TUPLES) == Some(Tuples::Unfolded)).then(|| {
        let (source, alignments) = unfold(&text.bitext.source, &text.alignments);
        (Bitext { source, target: text.bitext.target.clone() }, alignments)
    });
    let (bitext, alignments) = unfolded.as_ref().map_or((&text.bitext, &text.alignments), |both| (&both.0, &both.1));
    let lexicons = Lexicons::train(bitext, job)?;
    let (types, tuples) = extract(bitext, alignments, &lexicons, options, job)?;
    if types.is_empty() {
        return Err(Error::format("the links give no tuple", "check that the lines translate each other"));
    }
    // The options of language models, such as pruning, are meant for the target's words.
    let estimate = |corpus, order| lm::estimate(corpus, order, &Options::new(), job);
    let tuple_model = estimate(&tuples, options.get(TUPLE_ORDER))?;
    let target_tags = text.tagging.target.as_ref().zip(options.get(TARGET_TAG_ORDER).0);
    let tag_model = target_tags.map(|(tags, order)| estimate(tags, order).map(|model| (tags, model))).transpose()?;

    let source_words = WordList::new(bitext.source.words.words())?;
    let target_words = WordList::new(bitext.target.words.words())?;
    let mut features = FeatureSet::new([table::new("Lexicons0", 2, None, 0.15)]);
    features.push(unit_model::new("TupleModel0", tuple_model.clone(), 0.3));
    tag_model.iter().for_each(|(_, lm)| features.push(unit_model::new("TargetTags0", lm.clone(), 0.1)));
    features.push(language_model::feature(run, text, &target_words, 0.25)?);
    features.push(distortion::new("Distortion0", 0.03));
    features.push(word_penalty::new("WordPenalty0", -1.2));
    features.push(phrase_penalty::new("PhrasePenalty0", -0.2));
    features.push(unknown_penalty::new("UnknownWordPenalty0", 1.0));
    extras::add(run, text, &target_words, &mut features)?;

    let (mut builder, placeholders) = (Builder::new(run.work.draft()?, &features)?, Placeholders::new(text));
    for tuple in types.iter().filter(|tuple| placeholders.agree(tuple.source, tuple.target)) {
        let (token, mut units) = (tuple.token.map_or("", |token| tuples.words.word(token)), Vec::new());
        push_tokens(&mut units, [tuple_model.id(token)].into_iter());
        if let Some((tags, lm)) = &tag_model {
            push_tokens(&mut units, tuple.target_tags(&tags.sentences).iter().map(|&tag| lm.id(tags.words.word(tag))));
        }
        let (scores, links) = (&lexicons.scores(tuple.source, tuple.target), &packed_links(tuple.links(alignments)));
        builder.push(tuple.source, Entry { target: tuple.target, scores, links, units: &units })?;
    }
    let table = builder.finish(source_words, target_words, LONGEST_PHRASE)?;
    Ok(Model::new(System::Tuple, features, table, text.processors()))
}
