// Packing from C++: pack MODEL OUTPUT
#include "chiasm.hpp"

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    chiasm::Model(argv[1]).pack(argv[2], chiasm::Options().set("max-size", "20K"));
    chiasm::Model(argv[2]).verify();
}
