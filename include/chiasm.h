/**
 * Chiasm: statistical machine translation with control over word order.
 *
 * Generated from src/ffi by `make header`. These rules hold for every call unless its comment says otherwise.
 *
 * Errors.    A fallible call returns a chiasm_status and takes an optional `chiasm_error **` last. That is set to
 *            NULL on success, and on failure to a new error, which the caller frees. A failed call changes nothing,
 *            except that it sets the handle it would have made to NULL. The library never prints, exits, installs
 *            a signal handler, or lets a panic out.
 * Ownership. Every handle is opaque and belongs to the caller, who frees it once with its `_free`; that accepts
 *            NULL. Handles keep alive what they need, so they may be freed in any order. Calls copy what they are
 *            given. A returned `const` pointer is lent: it lives as long as the handle it came from.
 * Threads.   Any number of threads may use a handle at once through `const` pointers. A call that takes a handle
 *            without `const` needs it to itself. Handles may move between threads.
 * Text.      Text is UTF-8. With a length, it needs no terminator, has no NUL, and may be NULL if the length is 0.
 *            Without one, it is NUL-terminated, as is all text that the library returns.
 * Pointers.  NULL options mean the defaults. Any other NULL gives CHIASM_INVALID_ARGUMENT, or 0 or NULL from a call
 *            that returns no status.
 * Callbacks. They may run on any of a call's threads, several at once, and must not throw or jump out. Those of
 *            features return 0 for success. What they are given is lent until they return. They may call the
 *            library, but a decoder that is at work refuses with CHIASM_INVALID_ARGUMENT.
 * Numbers.   Positions count from 0 and spans are half-open. Higher scores are better, and logs are natural.
 */

#ifndef CHIASM_H
#define CHIASM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CHIASM_VERSION "0.1.0"
#define CHIASM_VERSION_MAJOR 0
#define CHIASM_VERSION_MINOR 1
#define CHIASM_VERSION_PATCH 0
#define CHIASM_VERSION_NUMBER (CHIASM_VERSION_MAJOR * 1000000 + CHIASM_VERSION_MINOR * 1000 + CHIASM_VERSION_PATCH)

/**
 * The outcome of a fallible call. Later releases may add values, so treat any but `CHIASM_OK` as a failure.
 */
typedef enum chiasm_status {
  /**
   * Success.
   */
  CHIASM_OK = 0,
  /**
   * A NULL pointer, text that is not UTF-8, an unknown name, or a value out of range.
   */
  CHIASM_INVALID_ARGUMENT = 1,
  /**
   * The system refused to read or write a file.
   */
  CHIASM_IO_ERROR = 2,
  /**
   * Input is malformed, truncated or damaged.
   */
  CHIASM_FORMAT_ERROR = 3,
  /**
   * Input is valid, but asks for something that Chiasm does not do.
   */
  CHIASM_UNSUPPORTED = 4,
  /**
   * No translation meets the sentence's constraints.
   */
  CHIASM_UNSATISFIABLE = 5,
  /**
   * Input exceeds a documented limit.
   */
  CHIASM_LIMIT_EXCEEDED = 6,
  /**
   * The host asked for the work to stop.
   */
  CHIASM_CANCELLED = 7,
  /**
   * A fault in Chiasm itself, which was contained. Please report it.
   */
  CHIASM_INTERNAL_ERROR = 8,
  /**
   * One of the host's callbacks failed, or gave a value that is not a number.
   */
  CHIASM_CALLBACK_ERROR = 9,
} chiasm_status;

/**
 * The weight of a message. Later releases may add values.
 */
typedef enum chiasm_level {
  /**
   * A fact worth knowing, such as how many pairs were dropped.
   */
  CHIASM_LEVEL_NOTE = 0,
  /**
   * Something that is probably a mistake, though the work goes on.
   */
  CHIASM_LEVEL_WARNING = 1,
} chiasm_level;

/**
 * The values of the option "reordering".
 */
typedef enum chiasm_reordering {
  /**
   * Orders that straight and inverted merges can build, by shift-reduce.
   */
  CHIASM_REORDERING_ITG = 0,
  /**
   * Any order within the distortion limit, as in Moses.
   */
  CHIASM_REORDERING_DISTORTION = 1,
  /**
   * The cover-vector approximation of ITG.
   */
  CHIASM_REORDERING_COVER_VECTOR = 2,
  /**
   * A phrase starts at one of the first "window" untranslated words.
   */
  CHIASM_REORDERING_IBM = 3,
  /**
   * At most "jumps" moves go forward over an untranslated word.
   */
  CHIASM_REORDERING_LOCAL = 4,
  /**
   * The source order.
   */
  CHIASM_REORDERING_MONOTONE = 5,
  /**
   * The source order, and the orders that tag patterns give.
   */
  CHIASM_REORDERING_PATTERNS = 6,
} chiasm_reordering;

/**
 * A trained word aligner. The caller owns it and frees it with `chiasm_aligner_free`. It never changes, so any
 * threads may use it at once.
 */
typedef struct chiasm_aligner chiasm_aligner;

/**
 * The links of one sentence pair, and the tokens that they count. The caller owns it and frees it with
 * `chiasm_alignment_free`. It never changes, and may outlive its aligner.
 */
typedef struct chiasm_alignment chiasm_alignment;

/**
 * For each word of one sentence, whether it may begin and whether it may end a span of several words that is
 * translated as a unit. The first word always begins one and the last always ends one. It never changes, so any
 * threads may use it at once.
 */
typedef struct chiasm_boundaries chiasm_boundaries;

/**
 * A switch that stops work from outside. The caller owns it and frees it with `chiasm_cancellation_free`. Any threads
 * may use it at once.
 */
typedef struct chiasm_cancellation chiasm_cancellation;

/**
 * Classifiers that predict translation boundaries. They never change, so any threads may use them at once.
 */
typedef struct chiasm_classifiers chiasm_classifiers;

/**
 * Several systems' translations of one text, aligned to each other. The caller owns it and frees it with
 * `chiasm_combination_free`. Any threads may use it at once, while none is changing it.
 */
typedef struct chiasm_combination chiasm_combination;

/**
 * The consensus translation of each sentence. The caller owns it and frees it with `chiasm_consensus_free`. It never
 * changes, and may outlive its combination.
 */
typedef struct chiasm_consensus chiasm_consensus;

/**
 * Pairs of a text and its translation, in UTF-8, for calls that take arrays of texts, such as `chiasm_model_tune`.
 * The caller owns it and frees it with `chiasm_corpus_free`. It never changes, so threads may share it.
 */
typedef struct chiasm_corpus chiasm_corpus;

/**
 * A point in the translation of one sentence under a reordering constraint. It needs no model, and only making one
 * allocates. The caller owns it and frees it with `chiasm_cursor_free`. Any threads may read it at once, while none
 * is moving it.
 */
typedef struct chiasm_cursor chiasm_cursor;

/**
 * Translates with one model, under fixed options and its own weights. The caller owns it and frees it with
 * `chiasm_decoder_free`. It serves one thread at a time; it is cheap to make, so give each thread its own. The same
 * input gets the same result until the model learns or forgets, and a failed call leaves it usable.
 */
typedef struct chiasm_decoder chiasm_decoder;

/**
 * A translated document. The caller owns it and frees it with `chiasm_document_free`. It never changes, so threads
 * may share it, and it may outlive its decoder.
 */
typedef struct chiasm_document chiasm_document;

/**
 * Why a call failed. The caller owns it and frees it with `chiasm_error_free`. It is immutable, so any threads
 * may read it at once.
 */
typedef struct chiasm_error chiasm_error;

/**
 * The paths of the files to train from. The caller owns it and frees it with `chiasm_inputs_free`. Any threads may
 * read it at once, while none is adding to it.
 */
typedef struct chiasm_inputs chiasm_inputs;

/**
 * Alternative sentences, as the paths from node 0 to the highest node. The caller owns it and frees it with
 * `chiasm_lattice_free`. Any threads may use it at once through `const` pointers, while none is changing it.
 */
typedef struct chiasm_lattice chiasm_lattice;

/**
 * An n-gram language model. The caller owns it and frees it with `chiasm_lm_free`. It never changes, so threads may
 * share it.
 */
typedef struct chiasm_lm chiasm_lm;

/**
 * A translation model. The caller owns it and frees it with `chiasm_model_free`. Any number of threads and
 * decoders may use it at once. Its file and its weights never change; what it learns lies in a layer over them.
 */
typedef struct chiasm_model chiasm_model;

/**
 * Values for named options. The caller owns it and frees it with `chiasm_options_free`; calls that take options
 * copy them. Any threads may read it at once, while none is setting it.
 */
typedef struct chiasm_options chiasm_options;

/**
 * A list of reordering patterns. The caller owns it and frees it with `chiasm_patterns_free`. Any threads may read
 * it at once, while none is adding to it.
 */
typedef struct chiasm_patterns chiasm_patterns;

/**
 * Tokenises and truecases one language's text, and undoes both. A model has its own; this one is for use without a
 * model. The caller owns it and frees it with `chiasm_processor_free`. It never changes, so threads may share it.
 */
typedef struct chiasm_processor chiasm_processor;

/**
 * Takes the translations that an option source has for one phrase. It is lent for one callback, and never freed.
 */
typedef struct chiasm_proposals chiasm_proposals;

/**
 * The translations of one sentence, by rank, best first. The caller owns it and frees it with `chiasm_result_free`.
 * It never changes, so any threads may read it at once, and it may outlive its decoder and model.
 *
 * Calls that lend an array put its length in `*count` unless that is NULL. They give NULL and 0 for an empty array,
 * and past the last rank.
 */
typedef struct chiasm_result chiasm_result;

/**
 * One system's score on a test set. The caller owns it and frees it with `chiasm_score_free`. It never changes, so
 * threads may share it.
 */
typedef struct chiasm_score chiasm_score;

/**
 * One input, split into a model's tokens, with its own constraints; positions count those tokens. The caller owns it
 * and frees it with `chiasm_sentence_free`. Any threads may read or translate it at once, while none is changing it.
 */
typedef struct chiasm_sentence chiasm_sentence;

/**
 * A part-of-speech tagger. The caller owns it and frees it with `chiasm_tagger_free`. It never changes, so any
 * threads may use it at once.
 */
typedef struct chiasm_tagger chiasm_tagger;

/**
 * A line of raw text and its tokens. The caller owns it and frees it with `chiasm_tokens_free`. It never changes, so
 * threads may share it.
 */
typedef struct chiasm_tokens chiasm_tokens;

/**
 * A source word and a target word that translate each other, by position.
 */
typedef struct chiasm_link {
  /**
   * The source word's position.
   */
  uint32_t source;
  /**
   * The target word's position.
   */
  uint32_t target;
} chiasm_link;

/**
 * A half-open run of tokens or bytes. This struct never changes.
 */
typedef struct chiasm_span {
  /**
   * The first.
   */
  size_t start;
  /**
   * One past the last.
   */
  size_t end;
} chiasm_span;

/**
 * Sums of the probabilities of matches, by what an order does with them. This struct never changes.
 */
typedef struct chiasm_pattern_scores {
  /**
   * It has the pattern's order.
   */
  float taken;
  /**
   * It has the source's.
   */
  float kept;
  /**
   * It has a third, or other words between.
   */
  float broken;
} chiasm_pattern_scores;

/**
 * Some words of the sentence that is being translated. It is lent for one callback. Later releases may add fields at
 * the end.
 */
typedef struct chiasm_source_phrase {
  /**
   * The whole sentence; for a lattice, the words of all arcs.
   */
  const char *const *sentence;
  /**
   * The number of its words.
   */
  size_t sentence_length;
  /**
   * The phrase's words.
   */
  const char *const *words;
  /**
   * Their positions in the sentence. They are consecutive, unless a graph has put the words together.
   */
  const size_t *positions;
  /**
   * The number of the phrase's words.
   */
  size_t length;
} chiasm_source_phrase;

/**
 * Fills in the feature's `values`, which start at 0, for the pair of `source` and the `length` words of `target`.
 */
typedef int (*chiasm_phrase_scorer)(void *user,
                                    const struct chiasm_source_phrase *source,
                                    const char *const *target,
                                    size_t length,
                                    float *values);

/**
 * Frees the `user` data of a callback, or is NULL. It is called once, on any thread, when the options that the
 * callback was given to and every decoder made from them no longer need it. It is not called if giving it failed.
 */
typedef void (*chiasm_release)(void *user);

/**
 * Gives `chiasm_proposals_add` each translation that it has for `source`, if any.
 */
typedef int (*chiasm_option_source)(void *user,
                                    const struct chiasm_source_phrase *source,
                                    struct chiasm_proposals *proposals);

/**
 * Fills the `state` in which a translation of the `length` words of `sentence` starts.
 */
typedef int (*chiasm_target_start)(void *user, const char *const *sentence, size_t length, void *state);

/**
 * Sets `*score` to that of `word` after `state`, and fills the `next` state. A NULL word is the translation's end.
 */
typedef int (*chiasm_target_step)(void *user, const void *state, const char *word, void *next, float *score);

/**
 * One arc of a lattice.
 */
typedef struct chiasm_arc {
  /**
   * The node that it leaves.
   */
  uint32_t from;
  /**
   * The node that it reaches.
   */
  uint32_t to;
  /**
   * Its word, which the lattice owns.
   */
  const char *word;
  /**
   * The word's position: in the sentence for a pattern graph, and otherwise among the arcs as they were given.
   */
  uint32_t position;
  /**
   * Its natural log probability.
   */
  float score;
} chiasm_arc;

/**
 * What a language model remembers of the words so far: a plain value, which means nothing to another model. Equal
 * states give all later words equal scores, so a decoder may recombine on them. 0 remembers nothing.
 */
typedef uint64_t chiasm_lm_state;

/**
 * Receives one message, without a line end.
 */
typedef void (*chiasm_log)(void *user, enum chiasm_level level, const char *message);

/**
 * Learns that `stage`, such as "aligning words", has `done` steps of `total`, which is 0 if it is not known. Each
 * stage is first reported with `done` at 0. Returning anything but 0 ends the work with `CHIASM_CANCELLED`.
 */
typedef int (*chiasm_progress)(void *user, const char *stage, uint64_t done, uint64_t total);

/**
 * A run of source tokens and the run of target tokens that translates it. This struct never changes.
 */
typedef struct chiasm_phrase {
  /**
   * Positions in the sentence's tokens.
   */
  struct chiasm_span source;
  /**
   * Positions in the translation's tokens.
   */
  struct chiasm_span target;
} chiasm_phrase;

/**
 * Has a cluster do one task of `chiasm_train_on_cluster`, and returns 0, or else `chiasm_callback_fail`'s value. It is
 * called on a thread of the library, one call at a time.
 *
 * `folder` has the file "task", and `shards` files from "shard-0" up. A shard, and whatever a step writes, is frames:
 * each is a key of 32 bits and a length of 64, both little-endian, and so many bytes. Step 0 must get each shard's
 * frame, and each of the other `steps` every frame that the step before has written. A step may be split among any
 * calls of `chiasm_cluster_step`, if all frames of one key go to one call. The last step's frames, in any order, must
 * be written to the file "results" in `folder`.
 */
typedef int (*chiasm_cluster)(void *user, const char *folder, size_t shards, size_t steps);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Trains an aligner on two files that match line by line. If `target_path` is NULL, `source_path` has both sides, as
 * for `chiasm_corpus_open`. It reads the options of `chiasm align`.
 */
enum chiasm_status chiasm_aligner_train(const char *source_path,
                                        const char *target_path,
                                        const struct chiasm_options *options,
                                        struct chiasm_aligner **out,
                                        struct chiasm_error **error);

/**
 * Opens an aligner from `chiasm_aligner_save` or `chiasm align --save`. The file is mapped: while it is open, replace
 * it only by renaming. The option "symmetrize" replaces the one that it was trained with.
 */
enum chiasm_status chiasm_aligner_open(const char *file,
                                       const struct chiasm_options *options,
                                       struct chiasm_aligner **out,
                                       struct chiasm_error **error);

/**
 * Writes the aligner to a file, which appears whole or not at all.
 */
enum chiasm_status chiasm_aligner_save(const struct chiasm_aligner *aligner,
                                       const char *file,
                                       struct chiasm_error **error);

/**
 * Aligns one pair on the calling thread. A pair with an empty side has no links; a side of more than 1,000 tokens
 * gives `CHIASM_LIMIT_EXCEEDED`.
 */
enum chiasm_status chiasm_aligner_align(const struct chiasm_aligner *aligner,
                                        const char *source,
                                        size_t source_length,
                                        const char *target,
                                        size_t target_length,
                                        struct chiasm_alignment **out,
                                        struct chiasm_error **error);

/**
 * Frees an aligner. NULL is ignored.
 */
void chiasm_aligner_free(struct chiasm_aligner *aligner);

/**
 * Lends the links, sorted by source and then target, and puts their number in `*count`. NULL if there are none.
 */
const struct chiasm_link *chiasm_alignment_links(const struct chiasm_alignment *alignment, size_t *count);

/**
 * Lends two byte offsets for each source token, and puts the number of tokens in `*count`: token `i` runs from
 * `offsets[2 * i]` to `offsets[2 * i + 1]` in the source. NULL if there are none.
 */
const size_t *chiasm_alignment_source_offsets(const struct chiasm_alignment *alignment, size_t *count);

/**
 * As `chiasm_alignment_source_offsets`, for the target.
 */
const size_t *chiasm_alignment_target_offsets(const struct chiasm_alignment *alignment, size_t *count);

/**
 * Frees an alignment. NULL is ignored.
 */
void chiasm_alignment_free(struct chiasm_alignment *alignment);

/**
 * Opens classifiers that were saved on their own, or those inside a `.chiasm` translation model.
 */
enum chiasm_status chiasm_classifiers_open(const char *file,
                                           struct chiasm_classifiers **out,
                                           struct chiasm_error **error);

/**
 * Learns classifiers from a file of tokenised source text and a file of its links, such as "0-0 1-2", line by line.
 * It reads the options "boundary-classifier", "boundary-order", "prior-variance" and "threads".
 */
enum chiasm_status chiasm_classifiers_train(const char *source,
                                            const char *links,
                                            const struct chiasm_options *options,
                                            struct chiasm_classifiers **out,
                                            struct chiasm_error **error);

/**
 * Writes the classifiers to a file of their own, which appears whole or not at all.
 */
enum chiasm_status chiasm_classifiers_save(const struct chiasm_classifiers *classifiers,
                                           const char *file,
                                           struct chiasm_error **error);

/**
 * Predicts the boundaries of a sentence of `count` words, tokenised as the classifiers' training text was.
 */
enum chiasm_status chiasm_classifiers_predict(const struct chiasm_classifiers *classifiers,
                                              const char *const *words,
                                              size_t count,
                                              struct chiasm_boundaries **out,
                                              struct chiasm_error **error);

/**
 * Frees classifiers. NULL is ignored.
 */
void chiasm_classifiers_free(struct chiasm_classifiers *classifiers);

/**
 * Boundaries from two flags for each of `count` words.
 */
enum chiasm_status chiasm_boundaries_from_flags(const bool *begins,
                                                const bool *ends,
                                                size_t count,
                                                struct chiasm_boundaries **out,
                                                struct chiasm_error **error);

/**
 * Boundaries from two probabilities for each of `count` words. A word is flagged where its probability is at least
 * a half.
 */
enum chiasm_status chiasm_boundaries_from_probabilities(const float *begins,
                                                        const float *ends,
                                                        size_t count,
                                                        struct chiasm_boundaries **out,
                                                        struct chiasm_error **error);

/**
 * The true boundaries of a sentence of `words` words, from its `count` links to a translation.
 */
enum chiasm_status chiasm_boundaries_from_links(size_t words,
                                                const struct chiasm_link *links,
                                                size_t count,
                                                struct chiasm_boundaries **out,
                                                struct chiasm_error **error);

/**
 * Boundaries from one parse, in Penn brackets, of a sentence of `count` words. A span is a violation if it crosses
 * one of the constituents that the option "constituents" chooses. Unbalanced brackets, or other words than the
 * sentence's, give `CHIASM_FORMAT_ERROR`.
 */
enum chiasm_status chiasm_boundaries_from_brackets(const char *parse,
                                                   const char *const *words,
                                                   size_t count,
                                                   const struct chiasm_options *options,
                                                   struct chiasm_boundaries **out,
                                                   struct chiasm_error **error);

/**
 * Lends a flag for each word: whether it may begin a zone. Their number goes to `*count`, unless that is NULL.
 */
const bool *chiasm_boundaries_begins(const struct chiasm_boundaries *boundaries, size_t *count);

/**
 * Lends a flag for each word: whether it may end a zone. Their number goes to `*count`, unless that is NULL.
 */
const bool *chiasm_boundaries_ends(const struct chiasm_boundaries *boundaries, size_t *count);

/**
 * Whether translating the words from `start` up to `end` as a unit is a violation. A single word, or a span that is
 * not inside the sentence, never is. This takes constant time.
 */
bool chiasm_boundaries_violates(const struct chiasm_boundaries *boundaries, size_t start, size_t end);

/**
 * The cost of that span, which is never negative: for boundaries that were predicted or given as probabilities,
 * the negative log probability that it both begins and ends at one; for others, 1 if it is a violation.
 */
float chiasm_boundaries_cost(const struct chiasm_boundaries *boundaries, size_t start, size_t end);

/**
 * Frees boundaries. NULL is ignored.
 */
void chiasm_boundaries_free(struct chiasm_boundaries *boundaries);

/**
 * Predicts the boundaries of a sentence's tokens with a model's classifiers. A model without any gives
 * `CHIASM_INVALID_ARGUMENT`.
 */
enum chiasm_status chiasm_model_predict_boundaries(const struct chiasm_model *model,
                                                   const struct chiasm_sentence *sentence,
                                                   struct chiasm_boundaries **out,
                                                   struct chiasm_error **error);

/**
 * Constrains the translation by two flags for each of the sentence's `count` tokens: whether it may begin and whether
 * it may end a span that is translated as a unit. They replace any that the model would predict, work with any model,
 * and are soft unless the option "boundaries" is "hard" or "off". Another count gives `CHIASM_INVALID_ARGUMENT`.
 */
enum chiasm_status chiasm_sentence_set_boundaries(struct chiasm_sentence *sentence,
                                                  const bool *begins,
                                                  const bool *ends,
                                                  size_t count,
                                                  struct chiasm_error **error);

/**
 * The same with boundaries from any origin: probabilities, links, a parse or classifiers.
 */
enum chiasm_status chiasm_sentence_use_boundaries(struct chiasm_sentence *sentence,
                                                  const struct chiasm_boundaries *boundaries,
                                                  struct chiasm_error **error);

/**
 * Weighs the cost of this sentence's spans by `penalty`, in place of the decoder's weight for "Boundaries0". With
 * flags, a parse, or the option "boundary-cost" at "count", that is the score lost for each violation.
 */
enum chiasm_status chiasm_sentence_set_boundary_penalty(struct chiasm_sentence *sentence,
                                                        float penalty,
                                                        struct chiasm_error **error);

/**
 * How many of a translation's phrases and their joins violate boundaries; 0 if none applied, and past the last rank.
 */
size_t chiasm_result_violations(const struct chiasm_result *result, size_t rank);

/**
 * Whether hard boundaries left no way to translate the sentence, so that they were made soft.
 */
bool chiasm_result_boundaries_relaxed(const struct chiasm_result *result);

/**
 * For a feature's callback to say why it fails: `return chiasm_callback_fail("no connection");`. The reason is copied
 * into the error of the call that ran the callback. This returns 1.
 */
int chiasm_callback_fail(const char *reason);

/**
 * Aligns the outputs of 1 to 64 systems. `outputs` has `system_count * count` texts: the first system's translation
 * of every sentence, then the second's, and so on. An empty text abstains. It reads the options "tokenized",
 * "aligner" and "threads", and keeps those of tuning for `chiasm_combination_tune`.
 */
enum chiasm_status chiasm_combination_new(const char *const *outputs,
                                          size_t system_count,
                                          size_t count,
                                          const struct chiasm_options *options,
                                          struct chiasm_combination **out,
                                          struct chiasm_error **error);

/**
 * Also scores paths by a language model of the outputs' tokens, in the case in which they are written.
 */
enum chiasm_status chiasm_combination_set_lm(struct chiasm_combination *combination,
                                             const struct chiasm_lm *lm,
                                             struct chiasm_error **error);

/**
 * Tunes weights against `references`, which are laid out as the outputs are, and writes them to `weights_path`.
 */
enum chiasm_status chiasm_combination_tune(const struct chiasm_combination *combination,
                                           const char *const *references,
                                           size_t reference_count,
                                           const char *weights_path,
                                           struct chiasm_error **error);

/**
 * Combines every sentence, under the weights in the file `weights_path`. If that is NULL, all systems count alike.
 */
enum chiasm_status chiasm_combination_consensus(const struct chiasm_combination *combination,
                                                const char *weights_path,
                                                struct chiasm_consensus **out,
                                                struct chiasm_error **error);

/**
 * Frees a combination. NULL is ignored.
 */
void chiasm_combination_free(struct chiasm_combination *combination);

/**
 * Lends one sentence's consensus translation; NULL past the last.
 */
const char *chiasm_consensus_text(const struct chiasm_consensus *consensus, size_t sentence);

/**
 * Frees a consensus and its texts. NULL is ignored.
 */
void chiasm_consensus_free(struct chiasm_consensus *consensus);

/**
 * Reads two files that match line by line. If `target_path` is NULL, `source_path` has both sides, as
 * `source ||| target`, TSV, CSV, TMX, TBX, XLIFF or gettext PO, or is a folder of such files. It reads the options
 * "encoding", "max-line", "corpus-format", "separator", "columns", "header", "quotes" and "languages".
 */
enum chiasm_status chiasm_corpus_open(const char *source_path,
                                      const char *target_path,
                                      const struct chiasm_options *options,
                                      struct chiasm_corpus **out,
                                      struct chiasm_error **error);

/**
 * The number of pairs; 0 for NULL.
 */
size_t chiasm_corpus_count(const struct chiasm_corpus *corpus);

/**
 * The source of the pair `index`, which lives as long as the corpus; NULL past the last pair.
 */
const char *chiasm_corpus_source(const struct chiasm_corpus *corpus, size_t index);

/**
 * The same for its target.
 */
const char *chiasm_corpus_target(const struct chiasm_corpus *corpus, size_t index);

/**
 * Frees a corpus. NULL is ignored.
 */
void chiasm_corpus_free(struct chiasm_corpus *corpus);

/**
 * The start of a sentence of `words` words, under the options "reordering", "distortion-limit", "window", "jumps" and
 * "zone-jump".
 */
enum chiasm_status chiasm_cursor_new(size_t words,
                                     const struct chiasm_options *options,
                                     struct chiasm_cursor **out,
                                     struct chiasm_error **error);

/**
 * The start of a sentence whose orders are the paths of a pattern graph.
 */
enum chiasm_status chiasm_cursor_from_graph(const struct chiasm_lattice *graph,
                                            struct chiasm_cursor **out,
                                            struct chiasm_error **error);

/**
 * Makes `chiasm_cursor_violations` count by these boundaries, whose zones also license jumps under the option
 * "zone-jump". The cursor must be at its start.
 */
enum chiasm_status chiasm_cursor_set_boundaries(struct chiasm_cursor *cursor,
                                                const struct chiasm_boundaries *boundaries,
                                                struct chiasm_error **error);

/**
 * Makes `chiasm_cursor_pattern_scores` count the matches of `patterns` in the sentence's `count` tags. A match also
 * licenses its own jumps past the distortion limit. The cursor must be at its start.
 */
enum chiasm_status chiasm_cursor_set_patterns(struct chiasm_cursor *cursor,
                                              const struct chiasm_patterns *patterns,
                                              const char *const *tags,
                                              size_t count,
                                              struct chiasm_error **error);

/**
 * Makes `chiasm_cursor_pairwise_cost` go by what the sentence's model says of its tokens. The cursor must be at its
 * start.
 */
enum chiasm_status chiasm_cursor_set_pairwise_order(struct chiasm_cursor *cursor,
                                                    const struct chiasm_sentence *sentence,
                                                    struct chiasm_error **error);

/**
 * A new cursor that equals `cursor`.
 */
enum chiasm_status chiasm_cursor_clone(const struct chiasm_cursor *cursor,
                                       struct chiasm_cursor **out,
                                       struct chiasm_error **error);

/**
 * Makes `to` equal `from`. This allocates nothing if both descend from one start.
 */
enum chiasm_status chiasm_cursor_copy(struct chiasm_cursor *to,
                                      const struct chiasm_cursor *from,
                                      struct chiasm_error **error);

/**
 * Lists the spans that may be translated next, by start and then end, that have at most `longest` words; 0 means any
 * length. It fills at most `capacity` of `spans`, which may be NULL, and returns how many there are.
 */
size_t chiasm_cursor_spans(const struct chiasm_cursor *cursor,
                           size_t longest,
                           struct chiasm_span *spans,
                           size_t capacity);

/**
 * Whether the words from `start` to `end` may be translated next.
 */
bool chiasm_cursor_allows(const struct chiasm_cursor *cursor, size_t start, size_t end);

/**
 * What translating those words next adds to the count of spans that violate the boundaries. It can be negative, when
 * an inverted run grows to a better start.
 */
int32_t chiasm_cursor_violations(const struct chiasm_cursor *cursor, size_t start, size_t end);

/**
 * Whether the order so far has a violation that no later step can take back, so that hard boundaries forbid it. Equal
 * cursors may differ in this.
 */
bool chiasm_cursor_has_violated(const struct chiasm_cursor *cursor);

/**
 * What translating the words from `start` to `end` next adds to each sum. A match that breaks is taken back from the
 * first two.
 */
struct chiasm_pattern_scores chiasm_cursor_pattern_scores(const struct chiasm_cursor *cursor, size_t start, size_t end);

/**
 * The log odds that translating those words next loses, by going before untranslated words that likelier come first.
 */
float chiasm_cursor_pairwise_cost(const struct chiasm_cursor *cursor, size_t start, size_t end);

/**
 * Translates those words. If they may not come next, this gives `CHIASM_INVALID_ARGUMENT` and the cursor stays put.
 */
enum chiasm_status chiasm_cursor_advance(struct chiasm_cursor *cursor,
                                         size_t start,
                                         size_t end,
                                         struct chiasm_error **error);

/**
 * Whether every word is translated.
 */
bool chiasm_cursor_finished(const struct chiasm_cursor *cursor);

/**
 * Whether two cursors of one sentence allow the same futures at the same costs, so that their hypotheses may recombine.
 */
bool chiasm_cursor_equal(const struct chiasm_cursor *a, const struct chiasm_cursor *b);

/**
 * A number that equal cursors share. It may differ between releases, so do not store it.
 */
uint64_t chiasm_cursor_hash(const struct chiasm_cursor *cursor);

/**
 * Frees a cursor. NULL is ignored.
 */
void chiasm_cursor_free(struct chiasm_cursor *cursor);

/**
 * Makes a decoder under `options`, and the model's own where those are silent or NULL.
 */
enum chiasm_status chiasm_decoder_new(const struct chiasm_model *model,
                                      const struct chiasm_options *options,
                                      struct chiasm_decoder **out,
                                      struct chiasm_error **error);

/**
 * Translates one sentence, on the calling thread. Empty text gives one empty translation.
 */
enum chiasm_status chiasm_decoder_translate(struct chiasm_decoder *decoder,
                                            const char *text,
                                            size_t length,
                                            struct chiasm_result **out,
                                            struct chiasm_error **error);

/**
 * The same for a sentence with its constraints. If no translation meets them, it gives `CHIASM_UNSATISFIABLE`.
 */
enum chiasm_status chiasm_decoder_translate_sentence(struct chiasm_decoder *decoder,
                                                     const struct chiasm_sentence *sentence,
                                                     struct chiasm_result **out,
                                                     struct chiasm_error **error);

/**
 * Translates `count` sentences on the number of threads that the option "threads" gives, one for each core without
 * it. The threads have ended when the call returns.
 *
 * `results` has room for `count` handles, which the caller frees whatever the status. A sentence that fails gets
 * NULL and does not stop the others; the call then gives the status and error of the first that failed. `statuses`
 * is NULL, or has room for each sentence's own.
 */
enum chiasm_status chiasm_decoder_translate_batch(struct chiasm_decoder *decoder,
                                                  const struct chiasm_sentence *const *sentences,
                                                  size_t count,
                                                  struct chiasm_result **results,
                                                  enum chiasm_status *statuses,
                                                  struct chiasm_error **error);

/**
 * The number of features that all of its translations have: the model's, and those that its options add.
 */
size_t chiasm_decoder_feature_count(const struct chiasm_decoder *decoder);

/**
 * Lends the name of one of those; NULL past the last. A decoder also has weights for "Lattice0", "Boundaries0"
 * and "Memory0", which the translations of lattices, and of sentences with boundaries or matches, list last.
 */
const char *chiasm_decoder_feature_name(const struct chiasm_decoder *decoder, size_t feature);

/**
 * Points `*weights` at this decoder's weights for the feature called `name`, and puts their number in `*count`.
 * They are lent until the decoder's weights change or it is freed.
 */
enum chiasm_status chiasm_decoder_weights(const struct chiasm_decoder *decoder,
                                          const char *name,
                                          const float **weights,
                                          size_t *count,
                                          struct chiasm_error **error);

/**
 * Sets this decoder's weights for the feature called `name`: one finite number for each of its values. The model
 * and other decoders keep theirs.
 */
enum chiasm_status chiasm_decoder_set_weights(struct chiasm_decoder *decoder,
                                              const char *name,
                                              const float *weights,
                                              size_t count,
                                              struct chiasm_error **error);

/**
 * Frees a decoder; its results stay usable. NULL is ignored.
 */
void chiasm_decoder_free(struct chiasm_decoder *decoder);

/**
 * Translates the `length` bytes of a gettext catalogue, XLIFF, HTML or plain text, in any encoding, and keeps every
 * byte that needs no translating. Messages call it `name`, which may be NULL; no file is read or written.
 *
 * It reads the decoder's options "document-format", "encoding" and "languages", reports to their progress callback,
 * and works on threads as `chiasm_decoder_translate_batch` does. A malformed document gives `CHIASM_FORMAT_ERROR`. A
 * segment that cannot be translated is left as it was, and the call still succeeds: see
 * `chiasm_document_failure_count`.
 */
enum chiasm_status chiasm_decoder_translate_document(struct chiasm_decoder *decoder,
                                                     const void *bytes,
                                                     size_t length,
                                                     const char *name,
                                                     struct chiasm_document **out,
                                                     struct chiasm_error **error);

/**
 * The file's bytes, which live as long as the document, with their number in `*length` unless that is NULL. A NUL
 * follows them, but UTF-16 has others among them. A NULL document gives NULL and 0.
 */
const char *chiasm_document_bytes(const struct chiasm_document *document, size_t *length);

/**
 * The number of segments that were translated; 0 for NULL.
 */
size_t chiasm_document_translated(const struct chiasm_document *document);

/**
 * The number of segments that are left as they were, since their confidence is below the option "min-confidence"; 0 for
 * NULL.
 */
size_t chiasm_document_withheld(const struct chiasm_document *document);

/**
 * The number of segments that could not be translated, and are left as they were; 0 for NULL.
 */
size_t chiasm_document_failure_count(const struct chiasm_document *document);

/**
 * The line and the cause of the failure `index`, as a message that lives as long as the document; NULL past the last.
 */
const char *chiasm_document_failure(const struct chiasm_document *document, size_t index);

/**
 * Frees a document. NULL is ignored.
 */
void chiasm_document_free(struct chiasm_document *document);

/**
 * The problem and its cure, after the file and line where there are any. The text lives as long as `error`.
 * A NULL error gives "".
 */
const char *chiasm_error_message(const struct chiasm_error *error);

/**
 * The status that came with `error`. A NULL error gives `CHIASM_OK`.
 */
enum chiasm_status chiasm_error_status(const struct chiasm_error *error);

/**
 * Frees an error and its message. NULL is ignored.
 */
void chiasm_error_free(struct chiasm_error *error);

/**
 * Translates `count` sentences, and writes one self-contained HTML page on why they come out as they do to the file
 * `output`, which appears whole or not at all.
 */
enum chiasm_status chiasm_decoder_explain(struct chiasm_decoder *decoder,
                                          const struct chiasm_sentence *const *sentences,
                                          size_t count,
                                          const char *output,
                                          struct chiasm_error **error);

/**
 * Writes `model` as a moses.ini with its tables and language models. `folder` must be new or empty, and appears
 * whole or not at all. A feature that Moses lacks gives `CHIASM_UNSUPPORTED`. The call works on threads of its own,
 * which have ended when it returns.
 */
enum chiasm_status chiasm_model_export(const struct chiasm_model *model,
                                       const char *folder,
                                       const struct chiasm_options *options,
                                       struct chiasm_error **error);

/**
 * Adds the feature `name`, with a value for each of `count` weights, which `scorer` gives to each phrase pair within
 * the table limit. A model that was tuned with a feature of this name keeps its own weights.
 */
enum chiasm_status chiasm_options_add_phrase_scorer(struct chiasm_options *options,
                                                    const char *name,
                                                    const float *weights,
                                                    size_t count,
                                                    chiasm_phrase_scorer scorer,
                                                    void *user,
                                                    chiasm_release release,
                                                    struct chiasm_error **error);

/**
 * Adds the feature `name` in the same way, whose `source` is asked for translations of each run of at most `longest`
 * words. They compete with the model's: they have 0 for the tables' features, and the model's have 0 for this one.
 * Translating a lattice then gives `CHIASM_UNSUPPORTED`.
 */
enum chiasm_status chiasm_options_add_option_source(struct chiasm_options *options,
                                                    const char *name,
                                                    const float *weights,
                                                    size_t count,
                                                    size_t longest,
                                                    chiasm_option_source source,
                                                    void *user,
                                                    chiasm_release release,
                                                    struct chiasm_error **error);

/**
 * Adds a translation, as `length` bytes of raw text, with a value for each of the feature's `count` weights.
 */
enum chiasm_status chiasm_proposals_add(struct chiasm_proposals *proposals,
                                        const char *text,
                                        size_t length,
                                        const float *values,
                                        size_t count,
                                        struct chiasm_error **error);

/**
 * Adds the feature `name` in the same way, whose one value is the sum of the scores that `step` gives to a
 * translation's words and to its end, as a language model would.
 *
 * A state is `state_size` plain bytes, aligned to 8, and hypotheses recombine only where theirs are equal. States to
 * fill come zeroed, so `start` may be NULL. A state of all zeros stands for an unknown context: phrases are scored
 * from it to guide the search, and those scores are no part of any result. Making a decoder that does not write from
 * left to right then gives `CHIASM_UNSUPPORTED`.
 */
enum chiasm_status chiasm_options_add_target_scorer(struct chiasm_options *options,
                                                    const char *name,
                                                    float weight,
                                                    size_t state_size,
                                                    chiasm_target_start start,
                                                    chiasm_target_step step,
                                                    void *user,
                                                    chiasm_release release,
                                                    struct chiasm_error **error);

/**
 * Adds a term and its translation, as raw text, to those in the file that the option "glossary" names, if any.
 * Decoders force them, or under "glossary-mode" only suggest them. A small letter in a term matches a capital too.
 */
enum chiasm_status chiasm_options_add_glossary_entry(struct chiasm_options *options,
                                                     const char *source,
                                                     const char *target,
                                                     struct chiasm_error **error);

/**
 * A new lattice with no arcs. Never NULL.
 */
struct chiasm_lattice *chiasm_lattice_new(void);

/**
 * Reads a lattice from `length` bytes of PLF, the format of Moses and cdec.
 */
enum chiasm_status chiasm_lattice_from_plf(const char *plf,
                                           size_t length,
                                           struct chiasm_lattice **out,
                                           struct chiasm_error **error);

/**
 * Adds an arc that reads one token of the model, or nothing if `word` is "*EPS*". `score` is a natural log
 * probability. Arcs may come in any order; a cycle or a dead end gives `CHIASM_FORMAT_ERROR` when the lattice is used.
 */
enum chiasm_status chiasm_lattice_add_arc(struct chiasm_lattice *lattice,
                                          uint32_t from,
                                          uint32_t to,
                                          const char *word,
                                          float score,
                                          struct chiasm_error **error);

/**
 * The arcs, with their number in `*count`; NULL if there are none. They last until the lattice gains an arc or is
 * freed. In a lattice that the library made, every arc goes to a higher node, and they are sorted by `from`.
 */
const struct chiasm_arc *chiasm_lattice_arcs(const struct chiasm_lattice *lattice, size_t *count);

/**
 * Sets `*out` to the lattice as one line of PLF. The text lasts until the lattice is written again or freed.
 */
enum chiasm_status chiasm_lattice_to_plf(struct chiasm_lattice *lattice, const char **out, struct chiasm_error **error);

/**
 * Sets `*out` to the lattice in Graphviz's DOT language. The text lasts until the lattice is written again or freed.
 */
enum chiasm_status chiasm_lattice_to_dot(struct chiasm_lattice *lattice, const char **out, struct chiasm_error **error);

/**
 * A sentence that is any path of `lattice`; the search takes the one that translates best. Its tokens are the arcs'
 * words, in the order given. Its translations have one more feature, "Lattice0": the sum of the scores of the path's
 * arcs, weighted by the option "lattice-weight".
 */
enum chiasm_status chiasm_sentence_from_lattice(const struct chiasm_model *model,
                                                const struct chiasm_lattice *lattice,
                                                struct chiasm_sentence **out,
                                                struct chiasm_error **error);

/**
 * The graph that `decoder` searches for `sentence`. It lacks the matches that break the sentence's walls and zones,
 * or that one translation unit covers. Unless the sentence is a lattice or "reordering" is "patterns", this gives
 * `CHIASM_INVALID_ARGUMENT`.
 */
enum chiasm_status chiasm_decoder_graph(const struct chiasm_decoder *decoder,
                                        const struct chiasm_sentence *sentence,
                                        struct chiasm_lattice **out,
                                        struct chiasm_error **error);

/**
 * Frees a lattice. NULL is ignored.
 */
void chiasm_lattice_free(struct chiasm_lattice *lattice);

/**
 * Estimates an interpolated modified Kneser-Ney model from a file of tokenised sentences, one a line. It reads the
 * options "order", "prune" and "memory". If "tokenized" is set to "false", the text is raw, and is tokenised as
 * `chiasm_processor_new` does it.
 */
enum chiasm_status chiasm_lm_train(const char *path,
                                   const struct chiasm_options *options,
                                   struct chiasm_lm **out,
                                   struct chiasm_error **error);

/**
 * Reads an ARPA file, which may be gzipped.
 */
enum chiasm_status chiasm_lm_open(const char *path,
                                  const struct chiasm_options *options,
                                  struct chiasm_lm **out,
                                  struct chiasm_error **error);

/**
 * Writes an ARPA file, which appears whole or not at all.
 */
enum chiasm_status chiasm_lm_save_arpa(const struct chiasm_lm *lm, const char *path, struct chiasm_error **error);

/**
 * The length of the longest n-grams.
 */
size_t chiasm_lm_order(const struct chiasm_lm *lm);

/**
 * Writes the natural log probability of a tokenised sentence, its end included.
 */
enum chiasm_status chiasm_lm_score(const struct chiasm_lm *lm,
                                   const char *text,
                                   size_t length,
                                   double *score,
                                   struct chiasm_error **error);

/**
 * The id of a word, or 0 for an unknown one. `<s>` and `</s>` are ordinary words here, never boundaries.
 */
uint32_t chiasm_lm_word(const struct chiasm_lm *lm, const char *word, size_t length);

/**
 * The id of the end of a sentence, which is scored as its last word.
 */
uint32_t chiasm_lm_sentence_end(const struct chiasm_lm *lm);

/**
 * The state at the start of a sentence.
 */
chiasm_lm_state chiasm_lm_sentence_start(const struct chiasm_lm *lm);

/**
 * Writes the natural log probability of the word with id `word` after `state`, and the state after it. It allocates
 * nothing. A state that this model never gave yields an error or a meaningless score.
 */
enum chiasm_status chiasm_lm_score_word(const struct chiasm_lm *lm,
                                        chiasm_lm_state state,
                                        uint32_t word,
                                        float *score,
                                        chiasm_lm_state *next,
                                        struct chiasm_error **error);

/**
 * Frees a language model. NULL is ignored.
 */
void chiasm_lm_free(struct chiasm_lm *lm);

/**
 * Learns that `target` translates `source`. The next sentence that any decoder of the model starts gets the pair itself
 * if it has the same source, and otherwise the pair's words and phrases. Any threads may learn and translate at once.
 *
 * A pair is refused, and changes nothing, with `CHIASM_INVALID_ARGUMENT` if a side has no words or over nine times the
 * other's, and with `CHIASM_LIMIT_EXCEEDED` if a side has over 1,000 words or the corrections would pass their limit.
 */
enum chiasm_status chiasm_model_learn(const struct chiasm_model *model,
                                      const char *source,
                                      size_t source_length,
                                      const char *target,
                                      size_t target_length,
                                      struct chiasm_error **error);

/**
 * Forgets a pair that was learned, and puts whether there was one in `*found` unless that is NULL. A training pair is
 * no longer matched, but its text stays in the file and its phrases in the tables.
 */
enum chiasm_status chiasm_model_forget(const struct chiasm_model *model,
                                       const char *source,
                                       size_t source_length,
                                       const char *target,
                                       size_t target_length,
                                       bool *found,
                                       struct chiasm_error **error);

/**
 * The number of corrections that the model has, those in its file included; 0 for NULL.
 */
size_t chiasm_model_learned(const struct chiasm_model *model);

/**
 * Makes another handle on the same model in the same memory, with a layer of corrections of its own, which starts as a
 * copy. Neither sees what the other learns from now on. The option "layer-size" sets the new layer's limit.
 */
enum chiasm_status chiasm_model_fork(const struct chiasm_model *model,
                                     const struct chiasm_options *options,
                                     struct chiasm_model **out,
                                     struct chiasm_error **error);

/**
 * Writes the model with all that it has learned so far to a `.chiasm` file, which replaces `output_path` only once it
 * is whole, and may be the model's own. Other threads may go on learning and translating.
 */
enum chiasm_status chiasm_model_save(const struct chiasm_model *model,
                                     const char *output_path,
                                     struct chiasm_error **error);

/**
 * Gives translations of `source` that start with `typed`, byte for byte: at least one and at most the option "nbest",
 * which differ in what comes next, the likeliest first. Typed text that does not end in a space may end inside a word.
 * No typed text is refused, whatever its words and their order.
 *
 * The decoder keeps what it has found for the last `source`, so the later keystrokes need no search. A completion has
 * no confidence and its features are 0; its score is the log probability of what comes next, or 0 while the typed text
 * is the start of the decoder's own translation.
 */
enum chiasm_status chiasm_decoder_complete(struct chiasm_decoder *decoder,
                                           const char *source,
                                           size_t source_length,
                                           const char *typed,
                                           size_t typed_length,
                                           struct chiasm_result **out,
                                           struct chiasm_error **error);

/**
 * How good a translation is likely to be, from 0 to 1: the F-measure to expect of its words against those of a person's
 * translation. It is NaN unless the decoder has the option "confidence" or "min-confidence", and past the last rank.
 */
float chiasm_result_confidence(const struct chiasm_result *result, size_t rank);

/**
 * Lends, for each target token, the chance that a person's translation has it too. There are none without those options.
 */
const float *chiasm_result_word_confidences(const struct chiasm_result *result,
                                            size_t rank,
                                            size_t *count);

/**
 * Where a target token comes from: "model", "memory", "glossary", "copied", "guessed" or "given". Later releases may
 * have more. The text is never freed; it is NULL past the last rank or token.
 */
const char *chiasm_result_origin(const struct chiasm_result *result, size_t rank, size_t token);

/**
 * How close the memory's best match for the source is, in percent; 0 if it has none within the option "min-match", and
 * past the last rank. Only an exact match has 100.
 */
uint32_t chiasm_result_match(const struct chiasm_result *result, size_t rank);

/**
 * The version of the library in use, such as "1.2.3"; `CHIASM_VERSION` is the header's. The text is never freed.
 */
const char *chiasm_version(void);

/**
 * The same as major * 1000000 + minor * 1000 + patch; `CHIASM_VERSION_NUMBER` is the header's.
 */
uint32_t chiasm_version_number(void);

/**
 * Opens a `.chiasm` file, or reads a `moses.ini` and its files into memory. A `.chiasm` file is mapped and used in
 * place: while it is open it may be replaced by rename or deleted, but never written to.
 */
enum chiasm_status chiasm_model_open(const char *path, struct chiasm_model **out, struct chiasm_error **error);

/**
 * Opens the `length` bytes of a `.chiasm` file. They are copied, and need no alignment.
 */
enum chiasm_status chiasm_model_open_memory(const void *bytes,
                                            size_t length,
                                            struct chiasm_model **out,
                                            struct chiasm_error **error);

/**
 * Turns a `moses.ini` and its files into a `.chiasm` file, which replaces `output_path` only once it is whole. It
 * reads the options "memory", "temp-dir" and "threads".
 */
enum chiasm_status chiasm_import(const char *ini_path,
                                 const char *output_path,
                                 const struct chiasm_options *options,
                                 struct chiasm_error **error);

/**
 * Writes the model in its packed form to a `.chiasm` file, which replaces `output_path` only once it is whole, and may
 * be the model's own. Nothing is left out, unless the option "max-size" calls for it.
 */
enum chiasm_status chiasm_model_pack(const struct chiasm_model *model,
                                     const char *output_path,
                                     const struct chiasm_options *options,
                                     struct chiasm_error **error);

/**
 * Checks every byte of the model against its checksums, and gives `CHIASM_FORMAT_ERROR` if one is damaged. Opening
 * checks only the small parts.
 */
enum chiasm_status chiasm_model_verify(const struct chiasm_model *model, struct chiasm_error **error);

/**
 * The number of the model's features.
 */
size_t chiasm_model_feature_count(const struct chiasm_model *model);

/**
 * Lends the name of a feature, such as "LM0"; NULL past the last.
 */
const char *chiasm_model_feature_name(const struct chiasm_model *model, size_t feature);

/**
 * Frees the handle; decoders, sentences and results made from it stay usable. NULL is ignored.
 */
void chiasm_model_free(struct chiasm_model *model);

/**
 * Sends `log` the notes and warnings of every call that takes these options. It replaces any earlier one, and NULL
 * means none.
 */
enum chiasm_status chiasm_options_set_log(struct chiasm_options *options,
                                          chiasm_log log,
                                          void *user,
                                          chiasm_release release,
                                          struct chiasm_error **error);

/**
 * The same for the progress of long work.
 */
enum chiasm_status chiasm_options_set_progress(struct chiasm_options *options,
                                               chiasm_progress progress,
                                               void *user,
                                               chiasm_release release,
                                               struct chiasm_error **error);

/**
 * A new switch, which is off. Never NULL.
 */
struct chiasm_cancellation *chiasm_cancellation_new(void);

/**
 * Turns the switch on or off. While it is on, the work that watches it ends with `CHIASM_CANCELLED`, even within a
 * sentence. A signal handler may call this. NULL is ignored.
 */
void chiasm_cancellation_set(const struct chiasm_cancellation *cancellation, bool cancelled);

/**
 * Frees the handle, and leaves the switch as it is. NULL is ignored.
 */
void chiasm_cancellation_free(struct chiasm_cancellation *cancellation);

/**
 * Makes every call that takes these options watch `cancellation`, and every decoder made from them. For deadlines
 * there are the options "time-limit" and "sentence-time-limit".
 */
enum chiasm_status chiasm_options_set_cancellation(struct chiasm_options *options,
                                                   const struct chiasm_cancellation *cancellation,
                                                   struct chiasm_error **error);

/**
 * New options with nothing set, so that a model's own values apply. Never NULL.
 */
struct chiasm_options *chiasm_options_new(void);

/**
 * Sets an option by its command-line name and value, such as "reordering" and "itg"; a flag takes "true" or
 * "false". An unknown name or a value out of range gives `CHIASM_INVALID_ARGUMENT` and changes nothing.
 */
enum chiasm_status chiasm_options_set(struct chiasm_options *options,
                                      const char *name,
                                      const char *value,
                                      struct chiasm_error **error);

/**
 * Sets "reordering" to a `chiasm_reordering`.
 */
enum chiasm_status chiasm_options_set_reordering(struct chiasm_options *options,
                                                 uint32_t value,
                                                 struct chiasm_error **error);

/**
 * Sets "distortion-limit"; -1 means none.
 */
enum chiasm_status chiasm_options_set_distortion_limit(struct chiasm_options *options,
                                                       int32_t value,
                                                       struct chiasm_error **error);

/**
 * Sets "beam", the one dial between speed and search quality.
 */
enum chiasm_status chiasm_options_set_beam(struct chiasm_options *options, size_t value, struct chiasm_error **error);

/**
 * Sets "nbest", the most translations in a result.
 */
enum chiasm_status chiasm_options_set_nbest(struct chiasm_options *options, size_t value, struct chiasm_error **error);

/**
 * Sets "threads", for batches and for long work.
 */
enum chiasm_status chiasm_options_set_threads(struct chiasm_options *options,
                                              size_t value,
                                              struct chiasm_error **error);

/**
 * Frees options. NULL is ignored.
 */
void chiasm_options_free(struct chiasm_options *options);

/**
 * A new, empty list of patterns. Never NULL.
 */
struct chiasm_patterns *chiasm_patterns_new(void);

/**
 * Reads a pattern file, or takes the patterns of a model file with their tagger.
 */
enum chiasm_status chiasm_patterns_open(const char *path, struct chiasm_patterns **out, struct chiasm_error **error);

/**
 * Adds a pattern of 2 to 16 tags, in either case. `order` gives their positions in the order of translation, so
 * {"NC", "AQ"} with {1, 0} lets an adjective go before its noun. One that is not a permutation gives
 * `CHIASM_INVALID_ARGUMENT` and changes nothing.
 */
enum chiasm_status chiasm_patterns_add(struct chiasm_patterns *patterns,
                                       const char *const *tags,
                                       const uint32_t *order,
                                       size_t count,
                                       struct chiasm_error **error);

/**
 * Leaves out the patterns whose order no ITG tree gives. The paths of `chiasm_patterns_graph` are then the orders that
 * the patterns and ITG both allow. A decoder has the option "itg-paths" for this.
 */
enum chiasm_status chiasm_patterns_keep_itg(struct chiasm_patterns *patterns, struct chiasm_error **error);

/**
 * The number of different patterns; 0 for NULL.
 */
size_t chiasm_patterns_count(const struct chiasm_patterns *patterns);

/**
 * The graph of a sentence of `count` words and their tags: the monotone path, and a path for each match. At most 32
 * matches start at one word, those of the patterns added first.
 */
enum chiasm_status chiasm_patterns_graph(const struct chiasm_patterns *patterns,
                                         const char *const *words,
                                         const char *const *tags,
                                         size_t count,
                                         struct chiasm_lattice **out,
                                         struct chiasm_error **error);

/**
 * Copies `patterns` into `options`, where they take the place of the model's own, or of those that training would
 * learn. Unless "reordering" is set or "pattern-scores" is on, this sets "reordering" to "patterns".
 * Sentences need tags from `chiasm_sentence_set_tags`
 * unless the model or the patterns have a tagger.
 */
enum chiasm_status chiasm_options_set_patterns(struct chiasm_options *options,
                                               const struct chiasm_patterns *patterns,
                                               struct chiasm_error **error);

/**
 * Gives the patterns a copy of `tagger`, for sentences that come without tags. A decoder prefers it to its model's.
 */
enum chiasm_status chiasm_patterns_set_tagger(struct chiasm_patterns *patterns,
                                              const struct chiasm_tagger *tagger,
                                              struct chiasm_error **error);

/**
 * Frees patterns. NULL is ignored.
 */
void chiasm_patterns_free(struct chiasm_patterns *patterns);

/**
 * Gives a tag for each of the sentence's `count` tokens, for patterns to use in place of the tagger's. Tags may be
 * in either case, and are cut as the tagger's are.
 */
enum chiasm_status chiasm_sentence_set_tags(struct chiasm_sentence *sentence,
                                            const char *const *tags,
                                            size_t count,
                                            struct chiasm_error **error);

/**
 * Takes the source tagger of a translation model, or of a file from `chiasm patterns learn --save`.
 */
enum chiasm_status chiasm_tagger_open(const char *path, struct chiasm_tagger **out, struct chiasm_error **error);

/**
 * Learns a tagger from a CoNLL-U file, by the options "source-tagset" and "source-tag-length".
 */
enum chiasm_status chiasm_tagger_train(const char *treebank,
                                       const struct chiasm_options *options,
                                       struct chiasm_tagger **out,
                                       struct chiasm_error **error);

/**
 * Tags a sentence of `count` words, filling the caller's array `tags` of `count` pointers. The tagger owns the
 * strings, which are in upper case.
 */
enum chiasm_status chiasm_tagger_tag(const struct chiasm_tagger *tagger,
                                     const char *const *words,
                                     size_t count,
                                     const char **tags,
                                     struct chiasm_error **error);

/**
 * Frees a tagger. NULL is ignored.
 */
void chiasm_tagger_free(struct chiasm_tagger *tagger);

/**
 * The number of translations: at least 1, and at most the option "nbest". Their texts are distinct.
 */
size_t chiasm_result_count(const struct chiasm_result *result);

/**
 * Lends a translation's text; NULL past the last rank.
 */
const char *chiasm_result_text(const struct chiasm_result *result, size_t rank);

/**
 * The sum of a translation's feature values times the decoder's weights; NaN past the last rank.
 */
double chiasm_result_score(const struct chiasm_result *result, size_t rank);

/**
 * The number of features, which are the model's, in its order.
 */
size_t chiasm_result_feature_count(const struct chiasm_result *result);

/**
 * Lends the name of a feature; NULL past the last.
 */
const char *chiasm_result_feature_name(const struct chiasm_result *result, size_t feature);

/**
 * Lends a translation's unweighted values of one feature.
 */
const float *chiasm_result_feature_values(const struct chiasm_result *result,
                                          size_t rank,
                                          size_t feature,
                                          size_t *count);

/**
 * Lends a translation's phrases, in target order. A rule with gaps comes as its runs of words, so one side of a pair
 * may be empty.
 */
const struct chiasm_phrase *chiasm_result_phrases(const struct chiasm_result *result, size_t rank, size_t *count);

/**
 * Lends the tokens under each rule of a hierarchical system, with those in its gaps. The pairs nest, and each comes
 * before those inside it. Other systems have none.
 */
const struct chiasm_phrase *chiasm_result_rules(const struct chiasm_result *result, size_t rank, size_t *count);

/**
 * Lends the links between source and target tokens, phrase by phrase. A caller's own translations have none.
 */
const struct chiasm_link *chiasm_result_links(const struct chiasm_result *result, size_t rank, size_t *count);

/**
 * Lends each target token's bytes in the translation's text.
 */
const struct chiasm_span *chiasm_result_offsets(const struct chiasm_result *result, size_t rank, size_t *count);

/**
 * Frees a result and all that it has lent. NULL is ignored.
 */
void chiasm_result_free(struct chiasm_result *result);

/**
 * Scores `count` translations. `references` has `reference_count * count` texts: the first reference of every
 * sentence, then the second, and so on. It reads the options "metric", "tokenized", "ignore-case",
 * "reference-length", "resamples" and "seed".
 */
enum chiasm_status chiasm_score_new(const char *const *translations,
                                    size_t count,
                                    const char *const *references,
                                    size_t reference_count,
                                    const struct chiasm_options *options,
                                    struct chiasm_score **out,
                                    struct chiasm_error **error);

/**
 * The score, in percent for every metric but NIST. TER, mWER and PER are error rates: lower is better.
 */
double chiasm_score_value(const struct chiasm_score *score);

/**
 * Writes the ends of the 95% confidence interval, by bootstrap resampling of the sentences.
 */
enum chiasm_status chiasm_score_interval(const struct chiasm_score *score,
                                         double *low,
                                         double *high,
                                         struct chiasm_error **error);

/**
 * Writes the two-sided p-values of the paired bootstrap and of the sign test between two systems, which were scored
 * against the same references with the same options.
 */
enum chiasm_status chiasm_score_compare(const struct chiasm_score *score,
                                        const struct chiasm_score *baseline,
                                        double *bootstrap_p,
                                        double *sign_p,
                                        struct chiasm_error **error);

/**
 * Frees a score. NULL is ignored.
 */
void chiasm_score_free(struct chiasm_score *score);

/**
 * Splits `text` into `model`'s tokens. Only that model's decoders can translate the sentence. More than 2,000 tokens
 * give `CHIASM_LIMIT_EXCEEDED`.
 */
enum chiasm_status chiasm_sentence_new(const struct chiasm_model *model,
                                       const char *text,
                                       size_t length,
                                       struct chiasm_sentence **out,
                                       struct chiasm_error **error);

/**
 * The number of tokens.
 */
size_t chiasm_sentence_token_count(const struct chiasm_sentence *sentence);

/**
 * Lends a token as the model spells it; NULL past the last.
 */
const char *chiasm_sentence_token(const struct chiasm_sentence *sentence, size_t position);

/**
 * Lends each token's bytes in the text, and puts their number in `*count` unless that is NULL.
 */
const struct chiasm_span *chiasm_sentence_offsets(const struct chiasm_sentence *sentence, size_t *count);

/**
 * Makes `text` the only translation of tokens `start` to `end`, or one of several if called again for that span.
 * `probability` stands in for the phrase table's scores; 1 is neutral.
 */
enum chiasm_status chiasm_sentence_force(struct chiasm_sentence *sentence,
                                         size_t start,
                                         size_t end,
                                         const char *text,
                                         size_t length,
                                         float probability,
                                         struct chiasm_error **error);

/**
 * Lets `text` compete with the model's own translations of tokens `start` to `end`, at `probability`.
 */
enum chiasm_status chiasm_sentence_suggest(struct chiasm_sentence *sentence,
                                           size_t start,
                                           size_t end,
                                           const char *text,
                                           size_t length,
                                           float probability,
                                           struct chiasm_error **error);

/**
 * Translates every token before `position` before any token after it. Inside a zone, a wall orders only that zone.
 */
enum chiasm_status chiasm_sentence_add_wall(struct chiasm_sentence *sentence,
                                            size_t position,
                                            struct chiasm_error **error);

/**
 * Keeps the translation of tokens `start` to `end` in one piece. Zones may nest, but not cross.
 */
enum chiasm_status chiasm_sentence_add_zone(struct chiasm_sentence *sentence,
                                            size_t start,
                                            size_t end,
                                            struct chiasm_error **error);

/**
 * Makes the translation start with the words of `text`. This replaces any earlier prefix or target.
 */
enum chiasm_status chiasm_sentence_require_prefix(struct chiasm_sentence *sentence,
                                                  const char *text,
                                                  size_t length,
                                                  struct chiasm_error **error);

/**
 * Makes the translation exactly the words of `text`. This replaces any earlier prefix or target.
 */
enum chiasm_status chiasm_sentence_require_target(struct chiasm_sentence *sentence,
                                                  const char *text,
                                                  size_t length,
                                                  struct chiasm_error **error);

/**
 * Frees a sentence and what it has lent. NULL is ignored.
 */
void chiasm_sentence_free(struct chiasm_sentence *sentence);

/**
 * Writes Moses's tables for the tokenised files `source` and `target` and the file of their `links`. The folder
 * `output` is made if need be, and gets `lex.e2f`, `lex.f2e`, `phrase-table.gz`, and a `reordering-table.TYPE.gz` for
 * each orientation model; no file is replaced until all are complete. It reads the options of `chiasm tables`, and
 * works on threads of its own, which have ended when it returns.
 */
enum chiasm_status chiasm_tables_write(const char *source,
                                       const char *target,
                                       const char *links,
                                       const char *output,
                                       const struct chiasm_options *options,
                                       struct chiasm_error **error);

/**
 * Writes `first` to the file `output` with its table merged with that of `second`, as the option "merge-tables" says.
 * The result should be tuned. Tables that cannot be merged give `CHIASM_FORMAT_ERROR`.
 */
enum chiasm_status chiasm_model_merge(const struct chiasm_model *first,
                                      const struct chiasm_model *second,
                                      const char *output,
                                      const struct chiasm_options *options,
                                      struct chiasm_error **error);

/**
 * A processor for raw text of any language. It has learnt nothing, so it leaves case alone. Never NULL.
 */
struct chiasm_processor *chiasm_processor_new(void);

/**
 * A processor that has learnt case, abbreviations, clitics and typography from the raw text in a file. Under the
 * option "tokenized", it splits at spaces and changes nothing.
 */
enum chiasm_status chiasm_processor_learn(const char *path,
                                          const struct chiasm_options *options,
                                          struct chiasm_processor **out,
                                          struct chiasm_error **error);

/**
 * Splits a line of raw text into tokens.
 */
enum chiasm_status chiasm_processor_tokenize(const struct chiasm_processor *processor,
                                             const char *text,
                                             size_t length,
                                             struct chiasm_tokens **out,
                                             struct chiasm_error **error);

/**
 * Joins `count` tokens into a line of raw text, which `chiasm_tokens_line` gives.
 */
enum chiasm_status chiasm_processor_detokenize(const struct chiasm_processor *processor,
                                               const char *const *tokens,
                                               size_t count,
                                               struct chiasm_tokens **out,
                                               struct chiasm_error **error);

/**
 * Frees a processor. NULL is ignored.
 */
void chiasm_processor_free(struct chiasm_processor *processor);

/**
 * The raw text, lent.
 */
const char *chiasm_tokens_line(const struct chiasm_tokens *tokens);

/**
 * The number of tokens.
 */
size_t chiasm_tokens_count(const struct chiasm_tokens *tokens);

/**
 * A token as models spell it, lent; NULL past the last.
 */
const char *chiasm_tokens_text(const struct chiasm_tokens *tokens, size_t position);

/**
 * Writes the span of bytes that a token stands for in the raw text.
 */
enum chiasm_status chiasm_tokens_span(const struct chiasm_tokens *tokens,
                                      size_t position,
                                      size_t *start,
                                      size_t *end,
                                      struct chiasm_error **error);

/**
 * Frees tokens. NULL is ignored.
 */
void chiasm_tokens_free(struct chiasm_tokens *tokens);

/**
 * Names the files of a text and of its translation, one sentence a line. If `target` is NULL, `source` has both
 * sides, as for `chiasm_corpus_open`. They are not read until `chiasm_train`.
 */
enum chiasm_status chiasm_inputs_new(const char *source,
                                     const char *target,
                                     struct chiasm_inputs **out,
                                     struct chiasm_error **error);

/**
 * Adds a file. Its `role` is the name of its flag in `chiasm train`, such as "dev-source", "dev-target" (once for
 * each reference), "links", "monolingual" or "corpus" (a further file or folder with both sides). An unknown role
 * gives `CHIASM_INVALID_ARGUMENT`.
 */
enum chiasm_status chiasm_inputs_add(struct chiasm_inputs *inputs,
                                     const char *role,
                                     const char *file,
                                     struct chiasm_error **error);

/**
 * Frees inputs. NULL is ignored.
 */
void chiasm_inputs_free(struct chiasm_inputs *inputs);

/**
 * Trains and tunes a model, and writes it to the file `output` for `chiasm_model_open`. On any failure that file
 * stays as it was. It reads the options of `chiasm train`, and works on threads of its own, which have ended when it
 * returns.
 */
enum chiasm_status chiasm_train(const struct chiasm_inputs *inputs,
                                const char *output,
                                const struct chiasm_options *options,
                                struct chiasm_error **error);

/**
 * Trains as `chiasm_train` does, and to the same bytes, but has `cluster` align the words and count the phrases and
 * n-grams. Its failure gives `CHIASM_CALLBACK_ERROR`.
 */
enum chiasm_status chiasm_train_on_cluster(const struct chiasm_inputs *inputs,
                                           const char *output,
                                           const struct chiasm_options *options,
                                           chiasm_cluster cluster,
                                           void *user,
                                           struct chiasm_error **error);

/**
 * Does step `number` of a `chiasm_cluster`'s task, on any machine that has this version of the library and a copy of
 * the file `task`. It reads the frames of the file `input` and writes the file `output`, under the options "threads",
 * "memory" and "temp-dir". It may be done again after a failure.
 */
enum chiasm_status chiasm_cluster_step(const char *task,
                                       size_t number,
                                       const char *input,
                                       const char *output,
                                       const struct chiasm_options *options,
                                       struct chiasm_error **error);

/**
 * Writes `model` to the .chiasm file `output` with the weights that translate `count` `sources` best, and opens that
 * as `*out`. `references` has `reference_count * count` texts: the first reference of every sentence, then the
 * second, and so on. The options are those of `chiasm tune`, and the new model remembers the search options among
 * them. The call works on threads of its own, which have ended when it returns. On failure, an earlier file at
 * `output` is left as it was.
 */
enum chiasm_status chiasm_model_tune(const struct chiasm_model *model,
                                     const char *const *sources,
                                     size_t count,
                                     const char *const *references,
                                     size_t reference_count,
                                     const char *output,
                                     const struct chiasm_options *options,
                                     struct chiasm_model **out,
                                     struct chiasm_error **error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CHIASM_H */
