#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "beast/machine.hpp"

namespace menagerie::beast {

/// Variables that lie side by side.
struct Span {
    std::int32_t first = 0;
    std::int32_t count = 1;
    bool isArray = false;  ///< Written with brackets, even if there is only one.
};

/// Inputs or outputs that the host creates before the program starts.
struct Port {
    Behavior behavior = Behavior::Input;
    std::string name;  ///< May be empty.
    Span span;
    std::vector<std::int32_t> values;  ///< For the first inputs; the others are left unset.
    /// Laid out as a stack: the first variable of the span holds the length, and `values` has only the items.
    bool isList = false;

    /// What the variable that many places into the span is set to, if anything.
    [[nodiscard]] std::optional<std::int32_t> valueAt(std::int32_t offset) const;
};

/// The items of the list that lies in `span`, up to its length. One that is not declared shows as 0.
[[nodiscard]] std::vector<std::int32_t> itemsOfList(Span span, Variables& variables);

/// Limits, each of which may be left to its default.
struct LimitChoices {
    std::optional<std::size_t> memory;
    std::optional<std::size_t> strings;
    std::optional<std::size_t> stringLength;
};

/// A program with all that its assembly source says about it. For bare bytecode, only `code` is filled in.
struct Image {
    static constexpr Limits kDefaultLimits{.memory = 65536, .strings = 256, .stringLength = 256};

    struct NamedSpan {
        std::string name;
        Span span;
        bool isList = false;

        /// How many values it can be given.
        [[nodiscard]] std::int32_t room() const { return span.count - (isList ? 1 : 0); }
    };

    std::string code;
    LimitChoices limitChoices{};
    std::vector<Port> ports{};
    std::multimap<std::int32_t, NamedSpan> names{};  ///< By first index; ports with a name are here too.
    std::map<std::int32_t, std::string> labels{};    ///< By address.
    /// Where in the source each statement begins, by the address of its first byte.
    std::map<std::int32_t, std::size_t> statements{};

    /// The default memory is large enough for every named variable.
    [[nodiscard]] Limits limits() const;
    /// The variable as assembly would write it: `sum`, `items[3]` or `$12`.
    [[nodiscard]] std::string nameOf(std::int32_t index) const;
    /// Creates the ports in a machine that has not started, which fails if they exceed its memory budget.
    void connect(Machine& machine) const;
};

}  // namespace menagerie::beast
