/* All three constraints on one decoder: ITG orders, the caller's boundaries, and the caller's patterns and tags.
 *
 *     constraints MODEL        any Spanish model: a .chiasm file or a moses.ini
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chiasm.h"

static chiasm_error *error;

static void check(chiasm_status status) {
    if (status == CHIASM_OK) return;
    fprintf(stderr, "%s\n", chiasm_error_message(error));
    exit(1);
}

static chiasm_decoder *new_decoder(const chiasm_model *model) {
    /* An adjective goes before its noun. */
    chiasm_patterns *patterns = chiasm_patterns_new();
    check(chiasm_patterns_add(patterns, (const char *[]){"NC", "AQ"}, (uint32_t[]){1, 0}, 2, &error));

    chiasm_options *options = chiasm_options_new();
    chiasm_decoder *decoder;
    check(chiasm_options_set(options, "reordering", "itg", &error));
    check(chiasm_options_set(options, "boundaries", "soft", &error));
    check(chiasm_options_set(options, "pattern-scores", "true", &error));
    check(chiasm_options_set_patterns(options, patterns, &error));
    check(chiasm_decoder_new(model, options, &decoder, &error));
    chiasm_options_free(options);
    chiasm_patterns_free(patterns);
    return decoder;
}

/* Prints the best translation, and the values of the features of word order. */
static void translate(chiasm_decoder *decoder, const chiasm_sentence *sentence) {
    chiasm_result *result;
    check(chiasm_decoder_translate_sentence(decoder, sentence, &result, &error));
    printf("%s", chiasm_result_text(result, 0));
    for (size_t feature = 0; feature < chiasm_result_feature_count(result); feature++) {
        const char *name = chiasm_result_feature_name(result, feature);
        if (strcmp(name, "Distortion0") && strcmp(name, "Boundaries0") && strcmp(name, "Patterns0")) continue;
        size_t count;
        const float *values = chiasm_result_feature_values(result, 0, feature, &count);
        printf(" | %s", name);
        for (size_t i = 0; i < count; i++) printf(" %g", values[i]);
    }
    printf("\n");
    chiasm_result_free(result);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s MODEL\n", argv[0]);
        return 2;
    }
    chiasm_model *model;
    check(chiasm_model_open(argv[1], &model, &error));
    chiasm_decoder *decoder = new_decoder(model);

    const char *text = "veo la casa verde", *tags[] = {"VM", "DA", "NC", "AQ"};
    chiasm_sentence *sentence;
    check(chiasm_sentence_new(model, text, strlen(text), &sentence, &error));
    check(chiasm_sentence_set_tags(sentence, tags, 4, &error));

    /* `casa verde` may be a unit, so the pattern's order is free. */
    bool begins[] = {true, true, true, false}, ends[] = {false, true, true, true};
    check(chiasm_sentence_set_boundaries(sentence, begins, ends, 4, &error));
    translate(decoder, sentence);

    /* Now no unit may begin at `casa`, and the boundaries outweigh the pattern. */
    begins[1] = begins[2] = false;
    check(chiasm_sentence_set_boundaries(sentence, begins, ends, 4, &error));
    check(chiasm_sentence_set_boundary_penalty(sentence, 20.0f, &error));
    translate(decoder, sentence);

    chiasm_sentence_free(sentence);
    chiasm_decoder_free(decoder);
    chiasm_model_free(model);
    return 0;
}
