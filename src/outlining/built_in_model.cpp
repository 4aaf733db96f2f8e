#include "network.h"

// The assembler copies the file in, which spares the compiler an array of millions of numbers.
asm(".pushsection .rodata\n"
    ".globl cavum_model_begin, cavum_model_end\n"
    ".hidden cavum_model_begin, cavum_model_end\n"
    "cavum_model_begin:\n"
    ".incbin \"" CAVUM_MODEL_FILE
    "\"\n"
    "cavum_model_end:\n"
    ".popsection");

extern "C" const char cavum_model_begin[], cavum_model_end[];

namespace cavum {

std::string_view built_in_model() { return {&cavum_model_begin[0], &cavum_model_end[0]}; }

}  // namespace cavum
