#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "menagerie/evolve.hpp"

namespace menagerie::evolve {

using Items = std::vector<std::int32_t>;

/// What to throw when a fault in a file has a line of its own.
class ErrorAtLine : public Error {
public:
    ErrorAtLine(std::size_t where, const std::string& message) : Error(message), line(where) {}

    std::size_t line;  ///< From 1; 0 if it is about no one line.
};

[[nodiscard]] std::size_t countCases(const Examples& examples);

/// An integer or a boolean as a machine holds it.
[[nodiscard]] std::int32_t wordOf(const Value& value);
/// The items of a vector, or else the one word.
[[nodiscard]] Items itemsOf(const Value& value);

/// Printed text is compared without the line breaks at its end, which a table's cell does not show.
[[nodiscard]] inline std::string_view withoutLastBreaks(std::string_view text) {
    return text.substr(0, text.find_last_not_of('\n') + 1);
}

/// The names that a column's port may have: the usual one, and one for when that would serve two columns.
[[nodiscard]] std::string portName(const std::string& column);
[[nodiscard]] std::string distinctPortName(const std::string& column);

/// A hash that is the same in every release, for files to keep.
[[nodiscard]] std::uint64_t fingerprint(std::string_view bytes, std::uint64_t sofar = 0xCBF29CE484222325);

/// As a table spells it.
[[nodiscard]] std::string show(const Value& value);

/// Throws `Error` unless a search can use the examples. With a fitness function, outputs need no cells.
void requireUsable(const Examples& examples, bool hasFitness);

/// Pairs of cases with the same inputs and different outputs: the first with those inputs, and a later one.
[[nodiscard]] std::vector<std::pair<std::size_t, std::size_t>> findContradictions(const Examples& examples);

}  // namespace menagerie::evolve
