#pragma once

#include <cstdint>
#include <optional>

namespace menagerie::yazoo {

struct Variable;

/// An insertion or a deletion, made at the same position in each of `rows` rows of `width` instances.
struct Edit {
    std::uint64_t rows = 1;
    std::uint64_t width = 0;
    std::uint64_t position = 0;
    std::uint64_t removed = 0;
    std::uint64_t inserted = 0;

    [[nodiscard]] std::uint64_t newWidth() const { return width - removed + inserted; }
    /// Whether every instance stays where it is.
    [[nodiscard]] bool onlyAppends() const {
        return removed == 0 && (rows == 0 || width == 0 || (rows == 1 && position == width));
    }
    /// The same edit, seen from a column that has `factor` instances for each of these.
    [[nodiscard]] Edit scaled(std::uint64_t factor) const {
        return {rows, width * factor, position * factor, removed * factor, inserted * factor};
    }

    /// Where `count` instances from `offset` on end up; nothing if any is deleted or they are pulled apart.
    [[nodiscard]] std::optional<std::uint32_t> map(std::uint64_t offset, std::uint64_t count) const {
        if (count == 0) return 0;
        if (removed == 0 && inserted == 0) return static_cast<std::uint32_t>(offset);
        if (width == 0) return std::nullopt;
        const std::uint64_t column = offset % width;
        const std::uint64_t rowStart = offset / width * newWidth();
        if (column + count <= position) return static_cast<std::uint32_t>(rowStart + column);
        // A window that starts behind the edit may run on into the next row, up to the edit there.
        if (column < position + removed || column + count > width + position) return std::nullopt;
        return static_cast<std::uint32_t>(rowStart + column - removed + inserted);
    }
};

struct ColumnEdit {
    Variable* column;
    Edit edit;
};

}  // namespace menagerie::yazoo
