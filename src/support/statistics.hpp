#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace menagerie {

/// One decision of a machine's compiler, for `--stats`.
struct CompilationRecord {
    std::string what;  ///< Such as "loop at prog.zoo:12".
    bool compiled = false;
    std::string reason;  ///< Why it was not compiled, or why its code was given up.
    std::size_t codeBytes = 0;
    double seconds = 0;
};

/// What a machine reports after a run. The command line adds time and the process's memory.
struct Statistics {
    std::vector<std::pair<std::string, std::uint64_t>> counters;
    std::vector<CompilationRecord> compilations;
};

}  // namespace menagerie
