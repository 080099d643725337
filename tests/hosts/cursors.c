/* A cursor with patterns, boundaries and a model's pairwise order. Usage: cursors MODEL MODEL_WITHOUT_PAIRWISE_ORDER */
#include "check.h"

static void matches_are_scored_and_license_their_jumps(void) {
    const char *tags[] = {"a", "b", "c", "d"};
    chiasm_patterns *patterns = chiasm_patterns_new();
    OK(chiasm_patterns_add(patterns, tags, (uint32_t[]){3, 0, 1, 2}, 4, &error));
    OK(chiasm_patterns_add(patterns, tags, (uint32_t[]){1, 3, 0, 2}, 4, &error));
    OK(chiasm_patterns_keep_itg(patterns, &error));
    CHECK(chiasm_patterns_count(patterns) == 1);

    chiasm_options *options = chiasm_options_new();
    chiasm_cursor *cursor;
    chiasm_boundaries *boundaries;
    OK(chiasm_options_set(options, "distortion-limit", "2", &error));
    OK(chiasm_cursor_new(4, options, &cursor, &error));
    CHECK(!chiasm_cursor_allows(cursor, 3, 4));
    FAILS(chiasm_cursor_set_patterns(cursor, patterns, tags, 3, &error), CHIASM_INVALID_ARGUMENT, "3 tags");
    OK(chiasm_cursor_set_patterns(cursor, patterns, tags, 4, &error));
    OK(chiasm_boundaries_from_flags((bool[]){true, false, false, false}, (bool[]){false, false, false, true}, 4, &boundaries, &error));
    OK(chiasm_cursor_set_boundaries(cursor, boundaries, &error));
    CHECK(chiasm_cursor_pattern_scores(cursor, 3, 4).taken == 1 && chiasm_cursor_pattern_scores(cursor, 0, 1).kept == 1);
    OK(chiasm_cursor_advance(cursor, 3, 4, &error));
    const chiasm_pattern_scores scores = chiasm_cursor_pattern_scores(cursor, 2, 3);
    CHECK(scores.taken == -1 && scores.kept == 0 && scores.broken == 1);
    FAILS(chiasm_cursor_set_patterns(cursor, patterns, tags, 4, &error), CHIASM_INVALID_ARGUMENT, "has moved");
    CHECK(!chiasm_cursor_has_violated(cursor));
    OK(chiasm_cursor_advance(cursor, 0, 2, &error));
    CHECK(chiasm_cursor_has_violated(cursor));
    CHECK(!chiasm_cursor_has_violated(NULL) && chiasm_cursor_pattern_scores(NULL, 0, 1).taken == 0);

    chiasm_boundaries_free(boundaries);
    chiasm_cursor_free(cursor);
    chiasm_options_free(options);
    chiasm_patterns_free(patterns);
}

static void pairs_are_charged(const char *path, bool has_order) {
    chiasm_model *model;
    chiasm_sentence *sentence;
    chiasm_cursor *cursor;
    OK(chiasm_model_open(path, &model, &error));
    OK(chiasm_sentence_new(model, "c d", 3, &sentence, &error));
    OK(chiasm_cursor_new(2, NULL, &cursor, &error));
    if (has_order) {
        OK(chiasm_cursor_set_pairwise_order(cursor, sentence, &error));
        CHECK(chiasm_cursor_pairwise_cost(cursor, 0, 1) == 0 && chiasm_cursor_pairwise_cost(cursor, 1, 2) > 0);
    } else {
        FAILS(chiasm_cursor_set_pairwise_order(cursor, sentence, &error), CHIASM_INVALID_ARGUMENT, "--pairwise-order");
    }
    chiasm_cursor_free(cursor);
    chiasm_sentence_free(sentence);
    chiasm_model_free(model);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    matches_are_scored_and_license_their_jumps();
    pairs_are_charged(argv[1], true);
    pairs_are_charged(argv[2], false);
    return 0;
}
