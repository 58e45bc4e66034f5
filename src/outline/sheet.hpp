#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "outline/name_pool.hpp"

namespace menagerie::outline {

/// An operand as assembly spells it. While a copy of it lives, the scratch variable that it uses is not handed out.
struct Operand {
    std::string text;
    std::shared_ptr<const void> lease{};
};

/// The instructions of an assembly source as they are written down, with their labels and scratch variables.
class Sheet {
public:
    explicit Sheet(NamePool& names) : names_(names) {}

    void emit(std::string_view mnemonic, std::initializer_list<std::string_view> operands);
    /// Adds a comment to the last instruction.
    void remark(std::string_view text);
    /// A line of its own.
    void comment(std::string_view text);
    void blankLine();
    /// How many blocks lie around the lines that follow.
    void setDepth(std::size_t depth);

    [[nodiscard]] std::string newLabel(std::string_view stem);
    /// The label shows only if an instruction names it last.
    void place(const std::string& label);

    [[nodiscard]] Operand scratch() { return lease(scratches_, "t"); }
    [[nodiscard]] Operand link() { return lease(links_, "p"); }
    [[nodiscard]] std::vector<std::string> scratchNames() const { return namesIn(scratches_); }
    [[nodiscard]] std::vector<std::string> linkNames() const { return namesIn(links_); }

    [[nodiscard]] std::string text() const;

private:
    struct Line {
        std::string text;
        std::string label{};
    };
    using Pool = std::vector<std::shared_ptr<const std::string>>;

    Operand lease(Pool& pool, std::string_view stem);
    static std::vector<std::string> namesIn(const Pool& pool);

    NamePool& names_;
    std::vector<Line> lines_;
    std::set<std::string, std::less<>> mentioned_;
    std::string indent_ = "    ";
    std::size_t labels_ = 0;
    Pool scratches_;
    Pool links_;
};

}  // namespace menagerie::outline
