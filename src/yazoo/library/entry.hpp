#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "yazoo/builtins/native_function.hpp"

namespace menagerie::yazoo {

class Library;
class LibraryCall;

/// One name of the library. Running a script, `check`, `help` and the prompt's completion all read these rows.
struct LibraryEntry {
    static constexpr std::size_t kAny = SIZE_MAX;

    std::string_view usage;  ///< It starts with the name.
    std::string_view summary;

    // A function has these,
    Value (*function)(LibraryCall&) = nullptr;
    std::size_t leastArguments = 0;
    std::size_t mostArguments = 0;
    DirectCall (*direct)() = nullptr;
    QuickCall::Function quick = nullptr;
    std::optional<Ordering> picks{};
    // and anything else these.
    Variable* (*make)(Library&) = nullptr;
    bool isAlias = false;  ///< The member can be pointed at anything, and is void if `make` gives null.

    /// What it defines that a script's source does not show, and that `check` therefore cannot call missing.
    enum class Defines : std::uint8_t { Nothing, Members, Names };
    Defines defines = Defines::Nothing;

    [[nodiscard]] constexpr std::string_view name() const { return usage.substr(0, usage.find_first_of("([")); }
};

using LibraryEntries = std::span<const LibraryEntry>;

[[nodiscard]] constexpr LibraryEntry libraryVariable(std::string_view usage, std::string_view summary,
                                                     Variable* (*make)(Library&)) {
    return {.usage = usage, .summary = summary, .make = make};
}

[[nodiscard]] constexpr LibraryEntry defining(LibraryEntry::Defines what, LibraryEntry entry) {
    entry.defines = what;
    return entry;
}

[[nodiscard]] constexpr LibraryEntry libraryAlias(std::string_view usage, std::string_view summary,
                                                  Variable* (*make)(Library&)) {
    return {.usage = usage, .summary = summary, .make = make, .isAlias = true};
}

// Each is in the file of its name.
[[nodiscard]] LibraryEntries variableEntries();
[[nodiscard]] LibraryEntries numberEntries();
[[nodiscard]] LibraryEntries stringEntries();
[[nodiscard]] LibraryEntries printingEntries();
[[nodiscard]] LibraryEntries sortingEntries();
[[nodiscard]] LibraryEntries copyingEntries();
[[nodiscard]] LibraryEntries hashMapEntries();
[[nodiscard]] LibraryEntries systemEntries();
[[nodiscard]] LibraryEntries scriptEntries();
[[nodiscard]] LibraryEntries navigationEntries();
[[nodiscard]] LibraryEntries tableEntries();
[[nodiscard]] LibraryEntries plottingEntries();
[[nodiscard]] LibraryEntries cRoutineEntries();
[[nodiscard]] LibraryEntries helpEntries();

}  // namespace menagerie::yazoo
