#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// Appends a string as `print` shows it.
void appendPrintable(std::string& out, std::string_view bytes);

/// Turns values into text, member by member.
struct Formatter {
    int doubleDigits;
    int singleDigits;
    bool escapes;  ///< Strings go through `appendPrintable`.
    std::string& out;
    /// Called whenever `out` has grown long, so that a large array need not be held twice.
    std::function<void()> spill{};

    /// `value` is an element, held, borrowed or void.
    void append(const ObjectSpace& space, const Value& value) const;

private:
    void appendElement(const ObjectSpace& space, Kind kind, const std::byte* address, std::size_t bytes) const;
    void spillIfLong(const ObjectSpace& space) const;
};

}  // namespace menagerie::yazoo
