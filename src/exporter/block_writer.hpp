#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "exporter/knowledge.hpp"
#include "exporter/program.hpp"
#include "exporter/survey.hpp"

namespace menagerie::exporter {

enum class Insight : std::uint8_t {
    Full,  ///< Kinds, values and strings are followed.
    Flow,  ///< Only jumps to constant addresses are; all else is left to run time.
    None,  ///< Any instruction may come after any other.
};

/// Work stands for memory as well as time, and a copy of a RunMap may be kept.
inline constexpr std::size_t kWorkPerRun = 12;

/// What the blocks of one program have in common.
struct Setting {
    const beast::Image& image;
    const Survey& survey;
    beast::Limits limits;
    Insight insight = Insight::Full;
    /// Takes a link to stay within the array that it was aimed at, where that cannot be proved.
    bool trustsAims = false;
    bool findsIdioms = false;
    bool mayFillMemory = false;
    std::size_t mostWork = SIZE_MAX;

    // Writing blocks finds these out. They change what is written, but not what is known.
    bool polls = false;
    bool undeclares = false;
    RunMap existing{0};  ///< 1 for the variables that may be declared at some time.
    RunMap indexed{0};   ///< 1 for those that are used as items of an array.
    std::size_t work = 0;
};

/// Where a block begins. A subroutine has a point for each caller, so that its return is a jump to a known address.
struct Point {
    static constexpr std::int32_t kEnd = -1;

    std::int32_t address = 0;
    bool isTaken = false;  ///< The block is only the jump of a conditional one that has a computed address.
    /// The addresses that have been put into variables and not yet jumped to.
    std::map<std::int32_t, std::int32_t> returns{};

    auto operator<=>(const Point&) const = default;
};

struct WrittenBlock {
    struct Exit {
        Point point;
        Knowledge knowledge;
    };

    Statements statements;
    Expression condition;  ///< With two exits, the first is for when this holds.
    std::vector<Exit> exits;
    bool isLost = false;  ///< It jumps to an address that is not known.
};

/// Turns the instructions from `point` on into statements, with only those checks that `knowledge` leaves open.
[[nodiscard]] WrittenBlock writeBlock(Setting& setting, const Point& point, Knowledge knowledge);

}  // namespace menagerie::exporter
