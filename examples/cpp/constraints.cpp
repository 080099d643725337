// All three constraints on one decoder: ITG orders, the caller's boundaries, and the caller's patterns and tags.
//
//     constraints MODEL        any Spanish model: a .chiasm file or a moses.ini
#include <iostream>

#include "chiasm.hpp"

// Prints a translation, and the values of the features of word order.
static void show(const chiasm::Translation &translation) {
    std::cout << translation.text;
    for (const auto &[name, values] : translation.features) {
        if (name != "Distortion0" && name != "Boundaries0" && name != "Patterns0") continue;
        std::cout << " | " << name;
        for (const float value : values) std::cout << ' ' << value;
    }
    std::cout << '\n';
}

int main(int argc, char **argv) try {
    if (argc != 2) {
        std::cerr << "usage: constraints MODEL\n";
        return 2;
    }
    const chiasm::Model model(argv[1]);
    chiasm::Options options;
    options.set("reordering", "itg").set("boundaries", "soft").set("pattern-scores", "true");
    // An adjective goes before its noun.
    options.set_patterns(chiasm::Patterns().add({"NC", "AQ"}, {1, 0}));
    chiasm::Decoder decoder(model, options);

    chiasm::Sentence sentence(model, "veo la casa verde");
    sentence.set_tags({"VM", "DA", "NC", "AQ"});

    // `casa verde` may be a unit, so the pattern's order is free.
    const std::vector<bool> ends{false, true, true, true};
    show(decoder.translate(sentence.set_boundaries({true, true, true, false}, ends))[0]);

    // Now no unit may begin at `casa`, and the boundaries outweigh the pattern.
    sentence.set_boundaries({true, false, false, false}, ends).set_boundary_penalty(20);
    show(decoder.translate(sentence)[0]);
    return 0;
} catch (const chiasm::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
