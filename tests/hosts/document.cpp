// Translates documents with the model argv[1], through the C++ wrapper.
#include "check.h"
#include "chiasm.hpp"

int main(int argc, char **argv) {
    CHECK(argc == 2);
    chiasm::Decoder decoder{chiasm::Model(argv[1])};
    std::string endless;
    for (int i = 0; i < 2100; i++) endless += "a ";
    const chiasm::TranslatedDocument page = decoder.translate_document("<p>la casa verde\n<p>" + endless, "page");
    CHECK(page.bytes == "<p>the green house\n<p>" + endless && page.translated == 1);
    CHECK(page.failures.size() == 1 && page.failures[0].rfind("page:2:", 0) == 0);
    try {
        decoder.translate_document("<xliff><file>");
    } catch (const chiasm::Error &error) {
        return error.status() == CHIASM_FORMAT_ERROR ? 0 : 1;
    }
    return 1;
}
