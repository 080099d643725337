/* Learns, completes and reads confidences with the model argv[1], and saves it as argv[2]. */
#include <math.h>

#include "check.h"

#define TEXT(text) text, strlen(text)

static int translates(const chiasm_model *model, const char *source, const char *target) {
    chiasm_decoder *decoder = NULL;
    chiasm_result *result = NULL;
    int is_same;
    OK(chiasm_decoder_new(model, NULL, &decoder, &error));
    OK(chiasm_decoder_translate(decoder, TEXT(source), &result, &error));
    is_same = strcmp(chiasm_result_text(result, 0), target) == 0;
    CHECK(isnan(chiasm_result_confidence(result, 0)) && chiasm_result_word_confidences(result, 0, NULL) == NULL);
    chiasm_result_free(result);
    chiasm_decoder_free(decoder);
    return is_same;
}

int main(int argc, char **argv) {
    chiasm_model *model = NULL, *fork = NULL, *saved = NULL;
    chiasm_options *options = chiasm_options_new();
    chiasm_decoder *decoder = NULL;
    chiasm_result *result = NULL;
    chiasm_document *document = NULL;
    const float *confidences;
    size_t count = 0;
    bool found = true;
    CHECK(argc == 3);
    OK(chiasm_model_open(argv[1], &model, &error));
    OK(chiasm_options_set(options, "layer-size", "1", &error));
    OK(chiasm_model_fork(model, options, &fork, &error));
    chiasm_options_free(options);

    FAILS(chiasm_model_learn(NULL, TEXT("a"), TEXT("b"), &error), CHIASM_INVALID_ARGUMENT, "NULL");
    FAILS(chiasm_model_learn(model, TEXT("a"), NULL, 0, &error), CHIASM_INVALID_ARGUMENT, "no words");
    FAILS(chiasm_model_learn(model, TEXT("\xff"), TEXT("b"), &error), CHIASM_INVALID_ARGUMENT, "UTF-8");
    FAILS(chiasm_model_learn(fork, TEXT("a"), TEXT("b"), &error), CHIASM_LIMIT_EXCEEDED, "layer-size");
    OK(chiasm_model_learn(model, TEXT("veo el lince"), TEXT("i see the lynx"), &error));
    CHECK(chiasm_model_learned(model) == 1 && chiasm_model_learned(fork) == 0 && chiasm_model_learned(NULL) == 0);
    CHECK(translates(model, "el lince duerme", "the lynx sleeps") && translates(fork, "el lince", "the lince"));

    options = chiasm_options_new();
    OK(chiasm_options_set(options, "min-confidence", "0.999", &error));
    OK(chiasm_decoder_new(model, options, &decoder, &error));
    OK(chiasm_decoder_translate(decoder, TEXT("veo el lince"), &result, &error));
    confidences = chiasm_result_word_confidences(result, 0, &count);
    CHECK(count == 4 && confidences[3] == 1 && chiasm_result_confidence(result, 0) == 1);
    CHECK(chiasm_result_match(result, 0) == 100 && strcmp(chiasm_result_origin(result, 0, 3), "memory") == 0);
    CHECK(chiasm_result_origin(result, 0, 4) == NULL && chiasm_result_match(result, 1) == 0);
    CHECK(isnan(chiasm_result_confidence(NULL, 0)) && chiasm_result_origin(NULL, 0, 0) == NULL);
    chiasm_result_free(result);
    OK(chiasm_decoder_translate_document(decoder, TEXT("la zork\nveo el lince\n"), NULL, &document, &error));
    CHECK(chiasm_document_withheld(document) == 1 && chiasm_document_withheld(NULL) == 0);
    CHECK(strcmp(chiasm_document_bytes(document, NULL), "la zork\ni see the lynx\n") == 0);
    chiasm_document_free(document);

    FAILS(chiasm_decoder_complete(decoder, TEXT("la casa"), NULL, 1, &result, &error), CHIASM_INVALID_ARGUMENT, "NULL");
    OK(chiasm_decoder_complete(decoder, TEXT("la casa verde"), TEXT("that gr"), &result, &error));
    CHECK(strcmp(chiasm_result_text(result, 0), "that green house") == 0);
    CHECK(strcmp(chiasm_result_origin(result, 0, 0), "given") == 0);
    chiasm_result_free(result);

    FAILS(chiasm_model_save(model, "/absent/model.chiasm", &error), CHIASM_IO_ERROR, "/absent");
    OK(chiasm_model_save(model, argv[2], &error));
    OK(chiasm_model_open(argv[2], &saved, &error));
    OK(chiasm_model_forget(model, TEXT("veo el lince"), TEXT("i see a lynx"), &found, &error));
    CHECK(!found);
    OK(chiasm_model_forget(model, TEXT("veo el lince"), TEXT("i see the lynx"), NULL, &error));
    CHECK(translates(model, "el lince", "the lince") && translates(saved, "el lince", "the lynx"));
    chiasm_options_free(options);
    chiasm_decoder_free(decoder);
    chiasm_model_free(model);
    chiasm_model_free(fork);
    chiasm_model_free(saved);
    return 0;
}
