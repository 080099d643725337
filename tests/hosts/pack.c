/* Packing from C: pack MODEL OUTPUT */
#include "check.h"

int main(int argc, char **argv) {
    chiasm_model *model;
    chiasm_options *options = chiasm_options_new();
    CHECK(argc == 3);
    OK(chiasm_model_open(argv[1], &model, &error));
    FAILS(chiasm_model_pack(NULL, argv[2], NULL, &error), CHIASM_INVALID_ARGUMENT, "`model`");
    OK(chiasm_options_set(options, "max-size", "1K", &error));
    FAILS(chiasm_model_pack(model, argv[2], options, &error), CHIASM_INVALID_ARGUMENT, "the least that would do");
    OK(chiasm_options_set(options, "max-size", "20K", &error));
    OK(chiasm_model_pack(model, argv[2], options, &error));
    chiasm_options_free(options);
    chiasm_model_free(model);
    return 0;
}
