/* Trains with a "cluster" that does each step in two calls: SOURCE TARGET MODEL. It prints the steps of each task. */
#include <stdint.h>

#include "check.h"

enum { ROOM = 4096 };

static const char *in(char *path, const char *folder, const char *name, size_t number) {
    CHECK(snprintf(path, ROOM, name, folder, (unsigned long)number) < ROOM);
    return path;
}

/* Appends the frames of a file to those of `parts`, by whether their keys are odd. */
static void deal(const char *path, FILE *parts[2]) {
    FILE *file = fopen(path, "rb");
    unsigned char head[12];
    CHECK(file);
    while (fread(head, sizeof head, 1, file) == 1) {
        uint64_t length;
        memcpy(&length, head + 4, sizeof length);
        fwrite(head, sizeof head, 1, parts[head[0] % 2]);
        while (length--) fputc(fgetc(file), parts[head[0] % 2]);
    }
    fclose(file);
}

static int cluster(void *user, const char *folder, size_t shards, size_t steps) {
    char task[ROOM], input[ROOM], output[ROOM];
    FILE *parts[2];
    const char *fault = user;
    if (fault && strcmp(fault, "refuse") == 0) return chiasm_callback_fail("no executor");
    in(task, folder, "%s/task", 0);
    for (size_t step = 0; step < steps; step++) {
        for (size_t i = 0; i < 2; i++) CHECK(parts[i] = fopen(in(input, folder, "%s/in-%lu", i), "wb"));
        for (size_t i = 0; i < (step ? 2 : shards); i++) deal(in(input, folder, step ? "%s/out-%lu" : "%s/shard-%lu", i), parts);
        for (size_t i = 0; i < 2; i++) {
            fclose(parts[i]);
            in(input, folder, "%s/in-%lu", i);
            OK(chiasm_cluster_step(task, step, input, in(output, folder, "%s/out-%lu", i), NULL, &error));
        }
    }
    FAILS(chiasm_cluster_step(task, steps, input, in(output, folder, "%s/spare", 0), NULL, &error),
          CHIASM_INVALID_ARGUMENT, "no step");
    CHECK(parts[0] = parts[1] = fopen(in(output, folder, "%s/results", 0), "wb"));
    for (size_t i = fault ? 1 : 2; i-- > 0;) deal(in(input, folder, "%s/out-%lu", i), parts);
    if (!fault) printf("%lu ", (unsigned long)steps);
    return fclose(parts[0]);
}

int main(int argc, char **argv) {
    chiasm_inputs *inputs = NULL;
    char refuse[] = "refuse", lose[] = "lose";
    CHECK(argc == 4);
    OK(chiasm_inputs_new(argv[1], argv[2], &inputs, &error));
    FAILS(chiasm_train_on_cluster(inputs, argv[3], NULL, NULL, NULL, &error), CHIASM_INVALID_ARGUMENT, "cluster");
    FAILS(chiasm_train_on_cluster(inputs, argv[3], NULL, cluster, refuse, &error), CHIASM_CALLBACK_ERROR, "no executor");
    FAILS(chiasm_train_on_cluster(inputs, argv[3], NULL, cluster, lose, &error), CHIASM_FORMAT_ERROR, "missing");
    OK(chiasm_train_on_cluster(inputs, argv[3], NULL, cluster, NULL, &error));
    chiasm_inputs_free(inputs);
    return 0;
}
