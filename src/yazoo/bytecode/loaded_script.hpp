#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "support/diagnostic.hpp"
#include "support/source_text.hpp"
#include "yazoo/bytecode/compiler.hpp"
#include "yazoo/bytecode/name_table.hpp"
#include "yazoo/bytecode/verifier.hpp"

namespace menagerie::yazoo {

/// Says where in a script's text each operator came from. An empty map knows nothing.
class SourceMap {
public:
    struct Position {
        std::uint32_t word = 0;
        std::uint32_t line = 0;
        std::uint32_t column = 0;
    };

    SourceMap() = default;
    /// For a script whose text is at hand. `places` is in order of word.
    SourceMap(SourceText source, std::vector<SourcePlace> places);
    /// For one from a `.hob` file. `positions` is in order of word.
    SourceMap(std::string fileName, std::vector<Position> positions);

    /// The place of the last operator that starts at or before `word`.
    [[nodiscard]] std::optional<Location> locate(std::size_t word) const;

    [[nodiscard]] const std::string& fileName() const { return source_.name(); }
    [[nodiscard]] const std::string& text() const { return source_.text(); }
    [[nodiscard]] std::vector<Position> positions() const;

private:
    SourceText source_{"", ""};
    std::vector<SourcePlace> places_;
    std::vector<Position> positions_;  ///< Used in place of `places_` when there is no text.
};

/// A script that is ready to run.
struct LoadedScript {
    VerifiedCode code;
    std::string fileName;
    std::optional<NameTable> names;  ///< Absent for bare bytecode, which runs without the library.
    SourceMap sourceMap;

    /// Where `word`, from 0, came from. Without a source map this gives the word's number, from 1, and a listing of
    /// its sentence in place of the line.
    [[nodiscard]] Location locate(std::size_t word) const;
};

/// Compiles and verifies a script, with a name table of its own.
[[nodiscard]] std::variant<LoadedScript, Diagnostic> loadSource(SourceText source, const Allowance& allowance = {});
/// The same with the names of `shared`, which the script does not keep.
[[nodiscard]] std::variant<LoadedScript, Diagnostic> loadSource(SourceText source, NameTable& shared,
                                                                const Allowance& allowance);

}  // namespace menagerie::yazoo
