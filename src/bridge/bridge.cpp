#include "bridge/bridge.hpp"

#include <array>

#include "bridge/guest_run.hpp"

namespace menagerie::bridge {
namespace {

constexpr auto kBridgeEntries = std::to_array<yazoo::LibraryEntry>({
    {"assemble_beast(source)", "The bytecode of a BEAST program in assembly.", assembleBeast, 1, 1},
    {"disassemble_beast(bytecode)", "BEAST bytecode as assembly, which run_beast takes.", disassembleBeast, 1, 1},
    defining(
        yazoo::LibraryEntry::Defines::Members,
        {"run_beast(source [, input, value...]; max_steps, memory, strings, string_length)",
         "Runs BEAST assembly. The result has status, message, steps, printed, return_code, variables (by name), and "
         "indices and values (all of them).",
         runBeast, 1, yazoo::LibraryEntry::kAny}),
    defining(yazoo::LibraryEntry::Defines::Members,
             {"evolve(inputs, outputs | fitness; seed, max_executions, seconds, max_size, threads, outputs)",
              "Finds a BEAST program from arrays of examples, or from fitness(case, output...), which is 0 for a right "
              "answer. "
              "The result has assembly, pseudo_code, instructions, errors, executions and seconds.",
              evolveProgram, 2, 2}),
    {"assemble_myst(source)", "The bytecode of a Myst program in assembly.", assembleMyst, 1, 1},
    {"disassemble_myst(bytecode)", "Myst bytecode as assembly, which run_myst takes.", disassembleMyst, 1, 1},
    defining(yazoo::LibraryEntry::Defines::Members,
             {"run_myst(source; max_steps)",
              "Runs Myst assembly. The result has status, message, steps, printed, and stack (bottom first).", runMyst,
              1, 1}),
});

}  // namespace

std::span<const yazoo::LibraryEntry> libraryEntries() { return kBridgeEntries; }

}  // namespace menagerie::bridge
