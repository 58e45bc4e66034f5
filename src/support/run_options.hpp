#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace menagerie {

enum class Engine {
    Auto,    ///< Compiles hot code.
    Interp,  ///< Never compiles.
    Jit,     ///< Compiles as early as it can.
};

inline constexpr std::uint32_t kUsualMaxDepth = 10'000;
inline constexpr std::uint32_t kLargestMaxDepth = 1'000'000;

/// What every machine is told about a run.
struct RunOptions {
    Engine engine = Engine::Auto;
    std::optional<std::uint64_t> maxSteps;
    std::optional<std::size_t> maxMemory;  ///< Bytes.
    std::optional<std::uint64_t> seed;
    bool sandbox = false;
    bool trace = false;
    std::vector<std::string> arguments;
    std::vector<std::string> plugins{};
    std::uint32_t maxDepth = kUsualMaxDepth;  ///< Of calls, which only Yazoo has. At most `kLargestMaxDepth`.
};

/// How a command ended. The numbers are the process's exit status; a BEAST program may give any other.
enum class ExitStatus : int {
    Success = 0,
    Usage = 64,
    BadProgram = 65,
    MissingFile = 66,
    RunTimeError = 70,
    LimitReached = 75,
    Interrupted = 130,
};

}  // namespace menagerie
