#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "beast/machine.hpp"
#include "exporter/program.hpp"
#include "exporter/range.hpp"

namespace menagerie::exporter {

/// The routines that do at run time what the analysis could not settle. Each calls only those above it.
enum class Service : std::uint8_t {
    SlotOf,        ///< (index): its place among the kinds.
    IsDeclared,    ///< (index)
    Peek,          ///< (index of a declared variable)
    Poke,          ///< (index of a declared variable, value)
    Mark,          ///< (first, count, kind)
    CountKind,     ///< (kind)
    Resolve,       ///< (index, follow): an index.
    KindOf,        ///< (index, follow)
    Load,          ///< (index, follow)
    Store,         ///< (index, follow, value)
    Declare,       ///< (first, count, kind)
    Undeclare,     ///< (index)
    Poll,          ///< (index, follow): whether the input was unread.
    StringSlot,    ///< (index)
    SetString,     ///< (index, where its text starts, length)
    StringLength,  ///< (index)
    PrintString,   ///< (index)
    UnpackString,  ///< (index, first, follow)
};
inline constexpr std::size_t kServiceCount = static_cast<std::size_t>(Service::UnpackString) + 1;

/// At run time, the kind of an input that is set and not yet read.
inline constexpr std::int32_t kUnreadInput = 32;

[[nodiscard]] Expression call(Service service, std::vector<Expression> arguments);
[[nodiscard]] Statement perform(Service service, std::vector<Expression> arguments);
[[nodiscard]] bool isCallOf(const Statement& statement, Service service);

/// BEAST variables that are one variable of the exported program.
struct Home {
    Range cells;
    std::int32_t variable = 0;
};

/// The variable or the item for BEAST's variable `index`, which lies in `home`.
[[nodiscard]] Expression placeIn(const Program& program, const Home& home, const Expression& index);

struct RuntimeNeeds {
    std::vector<Home> homes;  ///< In rising order.
    beast::Limits limits;
    bool polls = false;
    bool mayFillMemory = false;
    std::string texts;  ///< The bytes that the calls of `SetString` refer to.
};

/// Gives the program the routines that it calls, and their data.
void addRuntime(Program& program, const RuntimeNeeds& needs);

}  // namespace menagerie::exporter
