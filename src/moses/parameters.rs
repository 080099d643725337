//! Every parameter of Moses, and what becomes of it here. Each is both a flag and a section of `moses.ini`.

use super::ini::Value;
use crate::error::{Error, Result, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Treatment {
    /// It describes the model, which remembers it.
    Model,
    /// It belongs to the format of before 2013.
    Old,
    /// It describes one run of `chiasm moses`.
    Run,
    /// It has no bearing on which translation is right.
    Ignored,
    /// With the cure.
    Refused(&'static str),
}

pub(super) const NO_GENERATION: &str =
    "train one table that gives every target factor, as `train-model.perl --translation-factors 0-0,1` does";
const NO_FEATURE: &str = "remove that feature and its weights, and tune again";

/// Names, each with its short form after a slash.
const PARAMETERS: [(Treatment, &str); 14] = [
    (
        Treatment::Model,
        "distortion-limit/dl drop-unknown/du factor-delimiter/fd feature feature-add feature-name-overwrite \
         feature-overwrite input-factors mapping mark-unknown/mu max-chart-span max-phrase-length mbr-scale mbr-size \
         minimum-bayes-risk/mbr non-terminals output-factors search-algorithm weight weight-add weight-overwrite \
         xml-input/xi",
    ),
    (
        Treatment::Old,
        "distortion-file input-scores link-param-count lmodel-file lmodel-oov-feature ttable-file ttable-limit \
         weight-d/d weight-i/I weight-l/lm weight-lr/lr weight-p weight-t/tm weight-u/u weight-w/w",
    ),
    (
        Treatment::Run,
        "alignment-output-file beam-threshold/b config/f cube-pruning-pop-limit/cbp help/h \
         include-segmentation-in-n-best input-file/i inputtype labeled-n-best-list monotone-at-punctuation/mp \
         n-best-list output-hypo-score output-unknowns print-alignment-info print-alignment-info-in-n-best print-id \
         recover-input-path/r report-all-factors report-all-factors-in-n-best report-segmentation/t show-weights \
         sort-word-alignment stack/s start-translation-id threads/th unknown-word-prefix unknown-word-suffix \
         verbose/v version xml-brackets/xb",
    ),
    (
        Treatment::Ignored,
        "clean-lm-cache cube-pruning-deterministic-search/cbds cube-pruning-diversity/cbd \
         cube-pruning-lazy-scoring/cbls default-non-term-for-empty-range-only description disable-discarding/dd \
         distortion early-discarding-threshold/edt early-distortion-cost/edc lmodel-dub max-partial-trans-opt \
         max-trans-opt-per-coverage minlexr-memory minphr-memory n-best-factor no-cache rule-limit \
         s2t-parsing-algorithm segment-time-out source-label-overlap stack-diversity/sd text-type time-out \
         translation-option-threshold/tot",
    ),
    (Treatment::Refused(NO_GENERATION), "generation-file weight-generation/g"),
    (
        Treatment::Refused("use `-minimum-bayes-risk`"),
        "consensus-decoding/con lattice-hypo-set lmbr-map-weight lmbr-p lmbr-pruning-factor lmbr-r lmbr-thetas \
         lminimum-bayes-risk/lmbr",
    ),
    (
        Treatment::Refused("use `-n-best-list`, or `chiasm translate --json`"),
        "include-lhs-in-search-graph/lhssg lattice-samples n-best-trees output-search-graph/osg \
         output-search-graph-extended/osgx output-search-graph-hypergraph output-search-graph-pb/pb \
         output-search-graph-slf/slf output-word-graph/owg print-all-derivations report-segmentation-enriched/tt \
         translation-all-details/Tall translation-details/T tree-translation-details/Ttree unpruned-search-graph/usg",
    ),
    (
        Treatment::Refused("run the program as a co-process, or embed the library in a server"),
        "daemon serial server server-keepalive-maxconn server-keepalive-timeout server-log server-maxconn \
         server-maxconn-backlog server-port server-timeout session-cache-size session-timeout",
    ),
    (
        Treatment::Refused("force the translation with `-xml-input exclusive`, or carry the text past the decoder"),
        "placeholder-factor print-passthrough print-passthrough-in-n-best",
    ),
    (Treatment::Refused("start one decoder for each set of weights"), "alternate-weight-setting/aws"),
    (Treatment::Refused("tune with `mert-moses.pl` or `chiasm tune`"), "mira references"),
    (
        Treatment::Refused("remove it, and put the pairs that it would allow in the phrase table"),
        "always-create-direct-transopt decoding-graph-backoff/dpb phrase-drop-allowed/da",
    ),
    (Treatment::Refused("give a phrase-based or a hierarchical model"), "unknown-lhs"),
    (
        Treatment::Refused(NO_FEATURE),
        "context-string context-weights context-window dlm-model glm-feature global-lexical-file/gl \
         phrase-boundary-source-feature phrase-boundary-target-feature phrase-length-feature phrase-pair-feature \
         slmodel-beam slmodel-factor slmodel-file source-word-deletion-feature spe-aln spe-src spe-trg \
         target-word-insertion-feature weight-bl/bl weight-dlm/dlm weight-e/e weight-file/wf weight-glm/glm \
         weight-lex/lex weight-pb weight-pp/pp weight-slm/slm weight-wt/wt word-translation-feature",
    ),
];

/// The long name and the treatment of the parameter with this long or short name.
pub(super) fn find(name: &str) -> Option<(&'static str, Treatment)> {
    PARAMETERS.iter().find_map(|&(treatment, names)| {
        let forms = names.split(' ').find(|forms| forms.split('/').any(|form| form == name))?;
        Some((forms.split('/').next()?, treatment))
    })
}

/// The values on a command line. A flag takes all arguments up to the next; one with none gets an empty value.
pub(super) fn flags(arguments: &[String]) -> Result<Vec<Value>> {
    let flag = |argument: &str| {
        let name = argument.strip_prefix("--").or(argument.strip_prefix('-'))?;
        name.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| name.to_owned())
    };
    let mut values = Vec::<Value>::new();
    for group in arguments.chunk_by(|_, next| flag(next).is_none()) {
        let (section, _) = flag(&group[0]).as_deref().and_then(find).ok_or_else(|| {
            Error::invalid(format!("{} is no flag of Moses", quoted(&group[0])), "see `chiasm moses -help`")
        })?;
        let texts = if group.len() == 1 { &[String::new()] } else { &group[1..] };
        values.retain(|value| value.section != section);
        values.extend(texts.iter().map(|text| Value { section: section.into(), text: text.clone(), line: None }));
    }
    Ok(values)
}
