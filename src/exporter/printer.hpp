#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "exporter/program.hpp"

namespace menagerie::exporter {

/// A piece of source that a program gets only if it uses it.
struct Helper {
    std::string_view name;
    /// It may use the helpers before it. A line that begins with `~` is only for programs that must know whether their
    /// output ends in a line feed.
    std::string_view text;
};

/// What writing any language has in common.
class Printer {
protected:
    /// How tightly an expression holds together.
    enum class Binding : std::uint8_t { Logic, Comparison, Bits, Sum, Product, Tight };
    struct Text {
        std::string text;
        Binding binding = Binding::Tight;

        /// In parentheses, unless it binds at least this tightly.
        [[nodiscard]] std::string within(Binding least) const { return binding < least ? "(" + text + ")" : text; }
    };

    /// `reserved` are the words, other than the names of helpers, that no variable may have.
    Printer(const Program& program, std::string_view reserved, std::span<const Helper> helpers);

    void line(std::string_view text = {});
    /// Writes the line, and indents those that follow.
    void open(std::string_view text);
    void close(std::string_view text);
    /// The lines so far, which are then forgotten.
    [[nodiscard]] std::string takeLines();

    /// A call, which also asks for the helper of that name if there is one.
    [[nodiscard]] Text use(std::string_view function, const std::vector<std::string>& arguments);
    [[nodiscard]] bool uses(std::string_view helper) const { return used_.contains(helper); }
    /// Those that were asked for, and all that they mention.
    [[nodiscard]] std::string helperTexts(std::span<const Helper> helpers);
    /// A sum, with a negative constant written as a difference.
    [[nodiscard]] static Text sum(const Node& node, const Text& left, const Text& right);
    [[nodiscard]] static bool addsNegative(const Node& node);

    [[nodiscard]] const Program& program() const { return program_; }
    [[nodiscard]] const Variable& variableAt(std::int32_t number) const { return program_.variables[number]; }
    [[nodiscard]] const std::string& nameOf(std::int32_t number) const { return names_[number]; }
    /// The variables that the routine has to declare.
    [[nodiscard]] std::vector<std::int32_t> localsOf(const Routine& routine) const;
    [[nodiscard]] bool tracksLines() const { return tracksLines_; }

private:
    const Program& program_;
    std::vector<std::string> names_;
    bool tracksLines_ = false;
    std::set<std::string, std::less<>> used_;
    std::string lines_;
    std::size_t depth_ = 0;
};

/// Whether a statement of the kind is among these, at any depth.
[[nodiscard]] bool hasStatement(const Statements& statements, Kind kind);

[[nodiscard]] std::string printC(const Program& program, std::string_view origin);
[[nodiscard]] std::string printYazoo(const Program& program, std::string_view origin);

}  // namespace menagerie::exporter
