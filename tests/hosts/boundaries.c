/* Boundaries from C. It runs in a folder with `source`, its `links`, a `model` that has classifiers, and a `plain` one. */
#include <math.h>

#include "check.h"

static void classifiers(void) {
    const char *words[] = {"d", "a", "e", "f"};
    chiasm_classifiers *trained, *opened;
    chiasm_boundaries *boundaries;
    OK(chiasm_classifiers_train("source", "links", NULL, &trained, &error));
    OK(chiasm_classifiers_save(trained, "saved", &error));
    chiasm_classifiers_free(trained);
    OK(chiasm_classifiers_open("saved", &opened, &error));
    OK(chiasm_classifiers_predict(opened, words, 4, &boundaries, &error));
    chiasm_classifiers_free(opened);
    size_t count;
    const bool *begins = chiasm_boundaries_begins(boundaries, &count);
    CHECK(count == 4 && begins[1] && !begins[2] && !chiasm_boundaries_ends(boundaries, NULL)[1]);
    CHECK(chiasm_boundaries_cost(boundaries, 1, 3) < chiasm_boundaries_cost(boundaries, 2, 4));
    CHECK(!chiasm_boundaries_violates(boundaries, 3, 1) && chiasm_boundaries_cost(boundaries, 2, SIZE_MAX) == 0);
    chiasm_boundaries_free(boundaries);
    FAILS(chiasm_classifiers_open("source", &opened, &error), CHIASM_FORMAT_ERROR, "not a Chiasm model");
    CHECK(!chiasm_boundaries_begins(NULL, &count) && count == 0 && !chiasm_boundaries_violates(NULL, 0, 2));
}

/* Every origin says that the last two of three words are a unit. */
static void origins(void) {
    const char *words[] = {"b", "c", "d"};
    const bool begins[] = {true, true, false}, ends[] = {false, false, true};
    const float may_begin[] = {1, 0.75f, 0}, may_end[] = {0, 0.25f, 1};
    const chiasm_link links[] = {{0, 0}, {1, 2}, {2, 1}};
    chiasm_boundaries *all[4], *none;
    OK(chiasm_boundaries_from_flags(begins, ends, 3, &all[0], &error));
    OK(chiasm_boundaries_from_probabilities(may_begin, may_end, 3, &all[1], &error));
    OK(chiasm_boundaries_from_links(3, links, 3, &all[2], &error));
    OK(chiasm_boundaries_from_brackets("(S b (NP c d))", words, 3, NULL, &all[3], &error));
    CHECK(fabs(chiasm_boundaries_cost(all[1], 0, 2) + log(0.25)) < 1e-5);
    for (int origin = 0; origin < 4; origin++) {
        CHECK(chiasm_boundaries_violates(all[origin], 0, 2) && !chiasm_boundaries_violates(all[origin], 1, 3));
        chiasm_boundaries_free(all[origin]);
    }
    FAILS(chiasm_boundaries_from_links(2, links, 3, &none, &error), CHIASM_INVALID_ARGUMENT, "`2-1`");
    FAILS(chiasm_boundaries_from_brackets("(S b (NP c d)", words, 3, NULL, &none, &error), CHIASM_FORMAT_ERROR, "unbalanced");
    FAILS(chiasm_boundaries_from_brackets("(S b x d)", words, 3, NULL, &none, &error), CHIASM_FORMAT_ERROR, "`x`");
}

static void hard_boundaries(void) {
    chiasm_model *model;
    chiasm_decoder *decoder;
    chiasm_sentence *sentence;
    chiasm_boundaries *boundaries;
    chiasm_result *result;
    chiasm_options *options = chiasm_options_new();
    OK(chiasm_options_set(options, "boundaries", "hard", &error));
    OK(chiasm_model_open("model", &model, &error));
    OK(chiasm_decoder_new(model, options, &decoder, &error));
    OK(chiasm_sentence_new(model, "p q r", 5, &sentence, &error));

    /* No phrase covers unknown words, so the middle one must begin or end a join. */
    const bool none[] = {false, false, false}, middle[] = {false, true, false};
    FAILS(chiasm_sentence_set_boundaries(sentence, none, none, 2, &error), CHIASM_INVALID_ARGUMENT, "has 3");
    FAILS(chiasm_sentence_set_boundaries(sentence, NULL, none, 3, &error), CHIASM_INVALID_ARGUMENT, "`begins`");
    FAILS(chiasm_sentence_set_boundary_penalty(sentence, NAN, &error), CHIASM_INVALID_ARGUMENT, "NaN");
    OK(chiasm_sentence_set_boundaries(sentence, none, none, 3, &error));
    OK(chiasm_decoder_translate_sentence(decoder, sentence, &result, &error));
    CHECK(chiasm_result_boundaries_relaxed(result) && chiasm_result_violations(result, 0) == 1);
    chiasm_result_free(result);

    OK(chiasm_boundaries_from_flags(middle, none, 3, &boundaries, &error));
    OK(chiasm_sentence_use_boundaries(sentence, boundaries, &error));
    chiasm_boundaries_free(boundaries);
    OK(chiasm_decoder_translate_sentence(decoder, sentence, &result, &error));
    CHECK(!chiasm_result_boundaries_relaxed(result) && chiasm_result_violations(result, 0) == 0);
    CHECK(strcmp(chiasm_result_text(result, 0), "p q r") != 0);
    chiasm_result_free(result);

    chiasm_sentence_free(sentence);
    chiasm_decoder_free(decoder);
    chiasm_options_free(options);
    chiasm_model_free(model);
}

/* A decoder that was not told of boundaries still lists and weighs a sentence's own. */
static void own_feature(void) {
    chiasm_model *model;
    chiasm_decoder *decoder;
    chiasm_sentence *sentence;
    chiasm_result *result;
    const bool none[] = {false, false, false};
    const float penalty = 2.5f, *weights;
    size_t count;
    OK(chiasm_model_open("plain", &model, &error));
    OK(chiasm_decoder_new(model, NULL, &decoder, &error));
    OK(chiasm_decoder_set_weights(decoder, "Boundaries0", &penalty, 1, &error));
    OK(chiasm_sentence_new(model, "p q r", 5, &sentence, &error));
    OK(chiasm_sentence_set_boundaries(sentence, none, none, 3, &error));
    OK(chiasm_decoder_translate_sentence(decoder, sentence, &result, &error));

    const size_t standing = chiasm_decoder_feature_count(decoder);
    CHECK(standing == chiasm_model_feature_count(model) && !chiasm_decoder_feature_name(decoder, standing));
    CHECK(strcmp(chiasm_result_feature_name(result, standing), "Boundaries0") == 0);
    double total = 0;
    for (size_t feature = 0; feature <= standing; feature++) {
        const float *values = chiasm_result_feature_values(result, 0, feature, &count);
        OK(chiasm_decoder_weights(decoder, chiasm_result_feature_name(result, feature), &weights, &count, &error));
        while (count--) total += values[count] * weights[count];
        CHECK(feature < standing || (values[0] < 0 && weights[0] == penalty));
    }
    CHECK(fabs(total - chiasm_result_score(result, 0)) < 1e-3);

    chiasm_result_free(result);
    chiasm_sentence_free(sentence);
    chiasm_decoder_free(decoder);
    chiasm_model_free(model);
}

int main(void) {
    classifiers();
    origins();
    hard_boundaries();
    own_feature();
    return 0;
}
