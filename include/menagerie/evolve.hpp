#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

/// Finds a BEAST program from examples, or from a function that judges its results.
namespace menagerie::evolve {

/// Thrown for examples, options or programs that cannot be used.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// In the order of `Value`'s alternatives. Only outputs can be text.
enum class Type : std::uint8_t { Integer, Boolean, Vector, Text };
using Value = std::variant<std::int32_t, bool, std::vector<std::int32_t>, std::string>;

struct Column {
    std::string name;
    Type type = Type::Integer;
    std::vector<Value> cells{};  ///< One for each case.
};

struct Examples {
    std::vector<Column> inputs;
    std::vector<Column> outputs;
};

/// How wrong a program's outputs are for the case with this number, from 0. It gives 0 if they are right, and otherwise
/// more. The same arguments must give the same result.
using Fitness = std::function<double(std::size_t number, std::span<const Value> outputs)>;

struct Progress {
    std::uint64_t executions = 0;  ///< Runs of one program on one case.
    double seconds = 0;
    std::size_t errors = 0;  ///< The cases that the best program so far gets wrong.
};

struct Options {
    std::uint64_t seed = 1;
    std::size_t threads = 0;  ///< 0 is one for each core. The result does not depend on it.
    /// If neither of these is set, the search ends after 100 million executions.
    std::optional<std::uint64_t> maxExecutions{};
    std::optional<double> seconds{};
    /// The most BEAST instructions that the result may have.
    std::optional<std::size_t> maxSize{};
    /// If set, it judges the outputs, whose columns then need no cells and cannot be text. It is called only on the
    /// calling thread, and the search uses no other. What it throws ends the search and is passed on.
    Fitness fitness{};
    /// Called on the calling thread after each generation. If it gives false, the search ends with the best so far.
    std::function<bool(const Progress&)> onProgress{};
};

struct Result {
    std::string assembly;  ///< A `.basm` file.
    std::string pseudoCode;
    std::size_t instructions = 0;
    /// The cases that the assembly gets wrong on the ordinary BEAST machine.
    std::size_t errors = 0;
    std::uint64_t executions = 0;
    double seconds = 0;
};

/// The examples in a CSV file. The outputs are the columns named in `targets`; if there are none, those whose names
/// begin with "output", or else the last.
[[nodiscard]] Examples readExamples(const std::string& path, std::span<const std::string> targets = {});

[[nodiscard]] Result search(const Examples& examples, const Options& options = {});

}  // namespace menagerie::evolve
