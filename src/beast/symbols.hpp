#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <variant>

#include "beast/image.hpp"
#include "support/assembly_text.hpp"

namespace menagerie::beast {

/// The value of an expression.
struct Number {
    std::int64_t value = 0;
    int labels = 0;  ///< Those added, less those subtracted: 1 for an address, 0 for a plain number.
    std::size_t offset = 0;

    /// The value, which must lie in the range; `what` names that range in the mistake.
    [[nodiscard]] std::int64_t within(std::int64_t lowest, std::int64_t highest, std::string_view what) const;
    /// Signed or unsigned, it must fit in 32 bits.
    [[nodiscard]] std::int32_t asWord() const;
    /// Signed or unsigned, it must fit in 8 bits.
    [[nodiscard]] std::int8_t asByte() const;
};

/// The names of an assembly source, and the parts of its grammar that use them. Mistakes are thrown.
class Symbols {
public:
    /// A variable or an array, or a constant or a label.
    using Meaning = std::variant<Span, Number>;

    /// Starts the second pass, in which a label may be used above its line and an unknown name is a mistake.
    void beginSecondPass();
    void define(const assembly::Token& name, Meaning meaning);

    [[nodiscard]] bool beginsVariable(const assembly::Token& token) const;
    /// Reads `name`, `name[offset]` or `$index`, and returns the index.
    [[nodiscard]] std::int32_t readVariable(assembly::Line& line) const;
    /// Reads numbers, characters, constants, labels and `&variable`, joined by `+` and `-`.
    [[nodiscard]] Number readNumber(assembly::Line& line) const;
    /// As `readNumber`, but with no label from further down; for what must be the same in both passes.
    [[nodiscard]] Number readKnownNumber(assembly::Line& line) const;
    /// Throws if the token is a name that is not defined anywhere.
    void requireKnown(const assembly::Token& token) const;

private:
    using Table = std::map<std::string, Meaning, std::less<>>;

    [[nodiscard]] Number readSum(assembly::Line& line, bool looksAhead, int depth) const;
    [[nodiscard]] Number readTerm(assembly::Line& line, bool looksAhead, int depth) const;
    [[nodiscard]] std::int32_t readVariable(assembly::Line& line, int depth) const;
    [[nodiscard]] Number valueOf(const assembly::Token& name, bool looksAhead) const;
    [[nodiscard]] assembly::Mistake unknown(const assembly::Token& name) const;

    Table defined_;
    Table firstPass_;
    bool isSecondPass_ = false;
};

}  // namespace menagerie::beast
