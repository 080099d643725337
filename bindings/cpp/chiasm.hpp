// Chiasm for C++17: a header-only RAII wrapper over chiasm.h, whose comments are the reference.
//
// Failures throw chiasm::Error. Handles move but do not copy, and may be destroyed in any order. get() lends the C
// handle for any call that is not wrapped here, and chiasm::check turns such a call's status into an exception.
#ifndef CHIASM_HPP
#define CHIASM_HPP

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "chiasm.h"

namespace chiasm {

class Error : public std::runtime_error {
public:
    Error(chiasm_status status, const char *message) : std::runtime_error(message), status_(status) {}
    chiasm_status status() const noexcept { return status_; }

private:
    chiasm_status status_;
};

// Owns a C handle.
template <typename T, void (*Free)(T *)>
class Handle {
public:
    explicit Handle(T *handle) noexcept : handle_(handle) {}
    T *get() noexcept { return handle_.get(); }
    const T *get() const noexcept { return handle_.get(); }

private:
    struct Deleter {
        void operator()(T *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<T, Deleter> handle_;
};

// Makes a fallible C call, whose last argument is supplied here, and throws if it fails.
template <typename Call, typename... Arguments>
void check(Call call, Arguments... arguments) {
    chiasm_error *raw = nullptr;
    const chiasm_status status = call(arguments..., &raw);
    const Handle<chiasm_error, chiasm_error_free> error(raw);
    if (status != CHIASM_OK) throw Error(status, chiasm_error_message(error.get()));
}

namespace detail {

template <typename T, typename Call, typename... Arguments>
T *create(Call call, Arguments... arguments) {
    T *handle = nullptr;
    check(call, arguments..., &handle);
    return handle;
}

template <typename T, typename... Parameters, typename... Arguments>
std::vector<T> copy(const T *(*lend)(Parameters...), Arguments... arguments) {
    size_t count = 0;
    const T *items = lend(arguments..., &count);
    return std::vector<T>(items, items + count);
}

inline std::vector<const char *> pointers(const std::vector<std::string> &strings) {
    std::vector<const char *> pointers;
    for (const std::string &string : strings) pointers.push_back(string.c_str());
    return pointers;
}

// A vector of bools keeps no array of them.
inline std::unique_ptr<bool[]> array(const std::vector<bool> &flags) {
    auto array = std::make_unique<bool[]>(flags.size());
    std::copy(flags.begin(), flags.end(), array.get());
    return array;
}

inline void check_lengths(size_t a, size_t b, const char *message) {
    if (a != b) throw Error(CHIASM_INVALID_ARGUMENT, message);
}

}  // namespace detail

inline std::string_view version() noexcept { return chiasm_version(); }

class Patterns : public Handle<chiasm_patterns, chiasm_patterns_free> {
public:
    Patterns() : Handle(chiasm_patterns_new()) {}
    explicit Patterns(const std::string &path)
        : Handle(detail::create<chiasm_patterns>(chiasm_patterns_open, path.c_str())) {}

    Patterns &add(const std::vector<std::string> &tags, const std::vector<uint32_t> &order) {
        detail::check_lengths(tags.size(), order.size(), "the order and the tags differ in length; give a position for each tag");
        check(chiasm_patterns_add, get(), detail::pointers(tags).data(), order.data(), order.size());
        return *this;
    }
    Patterns &keep_itg() {
        check(chiasm_patterns_keep_itg, get());
        return *this;
    }
};

class Options : public Handle<chiasm_options, chiasm_options_free> {
public:
    Options() : Handle(chiasm_options_new()) {}

    Options &set(const std::string &name, const std::string &value) {
        check(chiasm_options_set, get(), name.c_str(), value.c_str());
        return *this;
    }
    Options &set_patterns(const Patterns &patterns) {
        check(chiasm_options_set_patterns, get(), patterns.get());
        return *this;
    }
};

// Any threads may share it, also while some learn.
class Model : public Handle<chiasm_model, chiasm_model_free> {
public:
    explicit Model(const std::string &path) : Handle(detail::create<chiasm_model>(chiasm_model_open, path.c_str())) {}
    Model(const void *bytes, size_t length)
        : Handle(detail::create<chiasm_model>(chiasm_model_open_memory, bytes, length)) {}

    void verify() const { check(chiasm_model_verify, get()); }
    void pack(const std::string &output, const Options &options = Options()) const {
        check(chiasm_model_pack, get(), output.c_str(), options.get());
    }

    std::vector<std::string> features() const {
        std::vector<std::string> names;
        while (const char *name = chiasm_model_feature_name(get(), names.size())) names.emplace_back(name);
        return names;
    }

    // Every decoder of this model has the correction from its next sentence on.
    void learn(std::string_view source, std::string_view target) const {
        check(chiasm_model_learn, get(), source.data(), source.size(), target.data(), target.size());
    }
    // Tells whether it had the pair.
    bool forget(std::string_view source, std::string_view target) const {
        bool found = false;
        check(chiasm_model_forget, get(), source.data(), source.size(), target.data(), target.size(), &found);
        return found;
    }
    size_t learned() const noexcept { return chiasm_model_learned(get()); }
    // The same model in the same memory, with corrections of its own.
    Model fork(const Options &options = Options()) const {
        return Model(detail::create<chiasm_model>(chiasm_model_fork, get(), options.get()));
    }
    void save(const std::string &output) const { check(chiasm_model_save, get(), output.c_str()); }

private:
    explicit Model(chiasm_model *handle) noexcept : Handle(handle) {}
};

class Sentence : public Handle<chiasm_sentence, chiasm_sentence_free> {
public:
    Sentence(const Model &model, std::string_view text)
        : Handle(detail::create<chiasm_sentence>(chiasm_sentence_new, model.get(), text.data(), text.size())) {}

    std::vector<std::string> tokens() const {
        std::vector<std::string> tokens;
        while (const char *token = chiasm_sentence_token(get(), tokens.size())) tokens.emplace_back(token);
        return tokens;
    }
    std::vector<chiasm_span> offsets() const { return detail::copy(chiasm_sentence_offsets, get()); }

    Sentence &force(size_t start, size_t end, std::string_view text, float probability = 1) {
        return change(chiasm_sentence_force, start, end, text.data(), text.size(), probability);
    }
    Sentence &suggest(size_t start, size_t end, std::string_view text, float probability = 1) {
        return change(chiasm_sentence_suggest, start, end, text.data(), text.size(), probability);
    }
    Sentence &add_wall(size_t position) { return change(chiasm_sentence_add_wall, position); }
    Sentence &add_zone(size_t start, size_t end) { return change(chiasm_sentence_add_zone, start, end); }
    Sentence &set_tags(const std::vector<std::string> &tags) {
        return change(chiasm_sentence_set_tags, detail::pointers(tags).data(), tags.size());
    }
    Sentence &set_boundaries(const std::vector<bool> &begins, const std::vector<bool> &ends) {
        detail::check_lengths(begins.size(), ends.size(), "the beginnings and the ends differ in length; give both for each token");
        return change(chiasm_sentence_set_boundaries, detail::array(begins).get(), detail::array(ends).get(), ends.size());
    }
    Sentence &set_boundary_penalty(float penalty) { return change(chiasm_sentence_set_boundary_penalty, penalty); }
    Sentence &require_prefix(std::string_view text) {
        return change(chiasm_sentence_require_prefix, text.data(), text.size());
    }
    Sentence &require_target(std::string_view text) {
        return change(chiasm_sentence_require_target, text.data(), text.size());
    }

private:
    template <typename Call, typename... Arguments>
    Sentence &change(Call call, Arguments... arguments) {
        check(call, get(), arguments...);
        return *this;
    }
};

struct Feature {
    std::string name;
    std::vector<float> values;
};

// A plain value, which owns its contents.
struct Translation {
    std::string text;
    double score;
    std::vector<Feature> features;
    std::vector<chiasm_phrase> phrases;
    std::vector<chiasm_link> links;
    std::vector<chiasm_span> offsets;
    // One for each token.
    std::vector<std::string> origins = {};
    // Under the option "confidence".
    std::optional<float> confidence = {};
    std::vector<float> word_confidences = {};
    // In percent, or 0 if the memory has no close match.
    uint32_t match = 0;
};

// Best first, and never empty.
using Translations = std::vector<Translation>;

// A plain value, which owns its contents.
struct TranslatedDocument {
    std::string bytes;
    size_t translated;
    // A message for each segment that is left as it was.
    std::vector<std::string> failures;
    // The segments that are left as they were for "min-confidence".
    size_t withheld = 0;
};

// Serves one thread at a time.
class Decoder : public Handle<chiasm_decoder, chiasm_decoder_free> {
public:
    explicit Decoder(const Model &model, const Options &options = Options())
        : Handle(detail::create<chiasm_decoder>(chiasm_decoder_new, model.get(), options.get())) {}

    Translations translate(std::string_view text) {
        return read(Result(detail::create<chiasm_result>(chiasm_decoder_translate, get(), text.data(), text.size())));
    }
    Translations translate(const Sentence &sentence) {
        return read(Result(detail::create<chiasm_result>(chiasm_decoder_translate_sentence, get(), sentence.get())));
    }

    // Translations that start with `typed`. Later calls for the same source need no search.
    Translations complete(std::string_view source, std::string_view typed) {
        return read(Result(detail::create<chiasm_result>(chiasm_decoder_complete, get(), source.data(), source.size(),
                                                         typed.data(), typed.size())));
    }

    // On several threads. It throws if any sentence fails.
    std::vector<Translations> translate_batch(const std::vector<Sentence> &sentences) {
        std::vector<const chiasm_sentence *> inputs;
        for (const Sentence &sentence : sentences) inputs.push_back(sentence.get());
        struct Outputs {
            std::vector<chiasm_result *> raw;
            ~Outputs() {
                for (chiasm_result *result : raw) chiasm_result_free(result);
            }
        } outputs{std::vector<chiasm_result *>(inputs.size())};
        check(chiasm_decoder_translate_batch, get(), inputs.data(), inputs.size(), outputs.raw.data(), nullptr);
        std::vector<Translations> all;
        for (chiasm_result *&result : outputs.raw) all.push_back(read(Result(std::exchange(result, nullptr))));
        return all;
    }

    std::vector<std::string> features() const {
        std::vector<std::string> names;
        while (const char *name = chiasm_decoder_feature_name(get(), names.size())) names.push_back(name);
        return names;
    }

    // PO, XLIFF, HTML or plain text, which messages call `name`. A segment that fails does not make it throw.
    TranslatedDocument translate_document(std::string_view bytes, const std::string &name = "document") {
        const Handle<chiasm_document, chiasm_document_free> owner(detail::create<chiasm_document>(
            chiasm_decoder_translate_document, get(), bytes.data(), bytes.size(), name.c_str()));
        size_t length = 0;
        const char *first = chiasm_document_bytes(owner.get(), &length);
        TranslatedDocument document{std::string(first, length), chiasm_document_translated(owner.get()), {}};
        document.withheld = chiasm_document_withheld(owner.get());
        while (const char *failure = chiasm_document_failure(owner.get(), document.failures.size())) {
            document.failures.emplace_back(failure);
        }
        return document;
    }

    std::vector<float> weights(const std::string &feature) const {
        const float *weights = nullptr;
        size_t count = 0;
        check(chiasm_decoder_weights, get(), feature.c_str(), &weights, &count);
        return std::vector<float>(weights, weights + count);
    }
    void set_weights(const std::string &feature, const std::vector<float> &weights) {
        check(chiasm_decoder_set_weights, get(), feature.c_str(), weights.data(), weights.size());
    }

private:
    using Result = Handle<chiasm_result, chiasm_result_free>;

    static Translations read(const Result &owner) {
        const chiasm_result *result = owner.get();
        Translations translations;
        for (size_t rank = 0; rank < chiasm_result_count(result); rank++) {
            std::vector<Feature> features;
            for (size_t i = 0; i < chiasm_result_feature_count(result); i++) {
                features.push_back(
                    {chiasm_result_feature_name(result, i), detail::copy(chiasm_result_feature_values, result, rank, i)});
            }
            translations.push_back({chiasm_result_text(result, rank), chiasm_result_score(result, rank),
                                    std::move(features), detail::copy(chiasm_result_phrases, result, rank),
                                    detail::copy(chiasm_result_links, result, rank),
                                    detail::copy(chiasm_result_offsets, result, rank)});
            Translation &last = translations.back();
            while (const char *origin = chiasm_result_origin(result, rank, last.origins.size())) {
                last.origins.emplace_back(origin);
            }
            if (const float confidence = chiasm_result_confidence(result, rank); !std::isnan(confidence)) {
                last.confidence = confidence;
            }
            last.word_confidences = detail::copy(chiasm_result_word_confidences, result, rank);
            last.match = chiasm_result_match(result, rank);
        }
        return translations;
    }
};

}  // namespace chiasm

#endif
