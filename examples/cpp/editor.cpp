// An editor's loop: suggest, complete what is typed, and learn what is confirmed.
//
//     editor MODEL [OUTPUT]
//
// Each line of input is an event: "open SOURCE", "type TEXT" with all that is typed so far, or "confirm TEXT".
#include <iostream>

#include "chiasm.hpp"

// Marks each doubtful word with a question mark.
static void show(const chiasm::Translation &translation) {
    size_t done = 0;
    for (size_t word = 0; word < translation.word_confidences.size(); word++) {
        const size_t end = translation.offsets[word].end;
        std::cout << translation.text.substr(done, end - done) << (translation.word_confidences[word] < 0.4 ? "(?)" : "");
        done = end;
    }
    std::cout << translation.text.substr(done);
    if (translation.match > 0) std::cout << " [match " << translation.match << "%]";
    std::cout << std::endl;
}

int main(int argc, char **argv) try {
    if (argc < 2 || argc > 3) {
        std::cerr << "usage: editor MODEL [OUTPUT]\n";
        return 2;
    }
    const chiasm::Model model(argv[1]);
    chiasm::Decoder decoder(model, chiasm::Options().set("confidence", "true"));
    std::string event, source, text;
    while (std::cin >> event && std::getline(std::cin, text)) {
        text.erase(0, 1);
        try {
            if (event == "open") show(decoder.translate(source = text)[0]);
            if (event == "type") show(decoder.complete(source, text)[0]);
            if (event == "confirm") model.learn(source, text);
        } catch (const chiasm::Error &error) {
            std::cerr << error.what() << '\n';
        }
    }
    if (argc == 3) model.save(argv[2]);
    return 0;
} catch (const chiasm::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
