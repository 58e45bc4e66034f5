#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "evolve/examples/examples.hpp"
#include "table/table.hpp"

namespace menagerie::evolve {

/// A table whose rows are cases. Its functions throw `ErrorAtLine`.
class ExampleTable {
public:
    /// Takes the bytes of a file.
    explicit ExampleTable(std::string bytes);

    /// The columns named in `targets`; if there are none, those whose names begin with "output", or else the last.
    [[nodiscard]] std::vector<std::size_t> findTargets(std::span<const std::string> targets) const;
    /// All columns, each as the type that its cells look like.
    [[nodiscard]] Examples examples(std::span<const std::string> targets) const;

    /// The type that most of a column's cells have.
    [[nodiscard]] Type evidentType(std::size_t column, bool mayBeText) const;
    [[nodiscard]] Column read(std::size_t column, Type type) const;

    [[nodiscard]] std::vector<std::string> names() const;
    [[nodiscard]] std::size_t lineOf(std::size_t row) const { return table_.lines[row]; }

private:
    table::Table table_;
};

}  // namespace menagerie::evolve
