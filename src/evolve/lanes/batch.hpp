#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace menagerie::evolve {

/// The cases that run side by side. It is the same on every processor, so that results are too.
inline constexpr std::size_t kLanes = 16;

/// One value for each case.
template <typename T>
struct alignas(kLanes * sizeof(std::int32_t)) RowOf : std::array<T, kLanes> {};
using Row = RowOf<std::int32_t>;
using ErrorRow = RowOf<float>;

/// One list for each case. Row n holds item n of them all; past a list's length it holds anything.
struct ListRows {
    Row length{};
    std::vector<Row> items = std::vector<Row>(1);  ///< Never empty, so that a lane without an item has one to ignore.

    void set(std::size_t lane, std::span<const std::int32_t> list) {
        if (items.size() < list.size()) items.resize(list.size());
        length[lane] = static_cast<std::int32_t>(list.size());
        for (std::size_t index = 0; index < list.size(); ++index) items[index][lane] = list[index];
    }
    [[nodiscard]] std::vector<std::int32_t> get(std::size_t lane) const {
        std::vector<std::int32_t> list(static_cast<std::size_t>(length[lane]));
        for (std::size_t index = 0; index < list.size(); ++index) list[index] = items[index][lane];
        return list;
    }
};

/// The variables and lists of an outline, by slot, for each case.
struct LaneState {
    std::vector<Row> variables;
    std::vector<ListRows> lists;
};

}  // namespace menagerie::evolve
