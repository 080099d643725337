/* Translates documents with the model argv[1]. */
#include "check.h"

int main(int argc, char **argv) {
    static const char page[] = "<p>la casa verde</p>", broken[] = "msgid \"a\"\nmsgstr \"b\n";
    static const char wide[] = "\xff\xfe" "v\0e\0o\0", wide_result[] = "\xff\xfe" "i\0 \0s\0e\0e\0";
    static char endless[4200];
    chiasm_model *model = NULL;
    chiasm_decoder *decoder = NULL;
    chiasm_document *document = NULL;
    size_t length = 1, i;
    CHECK(argc == 2);
    OK(chiasm_model_open(argv[1], &model, &error));
    OK(chiasm_decoder_new(model, NULL, &decoder, &error));

    FAILS(chiasm_decoder_translate_document(NULL, page, 3, NULL, &document, &error), CHIASM_INVALID_ARGUMENT, "NULL");
    FAILS(chiasm_decoder_translate_document(decoder, NULL, 3, NULL, &document, &error), CHIASM_INVALID_ARGUMENT, "NULL");
    FAILS(chiasm_decoder_translate_document(decoder, broken, strlen(broken), "de.po", &document, &error),
          CHIASM_FORMAT_ERROR, "de.po:2:");
    CHECK(document == NULL && chiasm_document_bytes(NULL, &length) == NULL && length == 0);
    CHECK(chiasm_document_translated(NULL) == 0 && chiasm_document_failure_count(NULL) == 0);

    OK(chiasm_decoder_translate_document(decoder, NULL, 0, NULL, &document, &error));
    CHECK(strcmp(chiasm_document_bytes(document, NULL), "") == 0);
    chiasm_document_free(document);

    OK(chiasm_decoder_translate_document(decoder, wide, sizeof wide - 1, NULL, &document, &error));
    CHECK(chiasm_document_bytes(document, &length) != NULL && length == sizeof wide_result - 1);
    CHECK(memcmp(chiasm_document_bytes(document, NULL), wide_result, length) == 0);
    chiasm_document_free(document);

    for (i = 0; i < sizeof endless; i++) endless[i] = i % 2 ? ' ' : 'a';
    OK(chiasm_decoder_translate_document(decoder, endless, sizeof endless, NULL, &document, &error));
    CHECK(chiasm_document_failure_count(document) == 1 && strstr(chiasm_document_failure(document, 0), "document:1:"));
    CHECK(chiasm_document_failure(document, 1) == NULL && chiasm_document_translated(document) == 0);
    chiasm_document_free(document);

    OK(chiasm_decoder_translate_document(decoder, page, strlen(page), NULL, &document, &error));
    chiasm_decoder_free(decoder);
    chiasm_model_free(model);
    CHECK(strcmp(chiasm_document_bytes(document, NULL), "<p>the green house</p>") == 0);
    chiasm_document_free(document);
    chiasm_document_free(NULL);
    return 0;
}
