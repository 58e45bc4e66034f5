#include "outline/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "support/diagnostic.hpp"

namespace menagerie::outline {

void Sheet::emit(std::string_view mnemonic, std::initializer_list<std::string_view> operands) {
    std::string text = indent_ + std::string(mnemonic);
    for (std::string_view separator = " "; const std::string_view operand : operands) {
        text.append(std::exchange(separator, ", ")).append(operand);
    }
    if (operands.size() > 0) mentioned_.emplace(*std::rbegin(operands));
    lines_.push_back({std::move(text)});
}

void Sheet::remark(std::string_view text) { lines_.back().text += "  # " + printable(text); }

void Sheet::comment(std::string_view text) { lines_.push_back({fmt::format("{}# {}", indent_, text)}); }

void Sheet::blankLine() { lines_.emplace_back(); }

void Sheet::setDepth(std::size_t depth) {
    constexpr std::size_t kDeepestShown = 12;
    indent_.assign(4 * (1 + std::min(depth, kDeepestShown)), ' ');
}

std::string Sheet::newLabel(std::string_view stem) { return names_.take(fmt::format("{}{}", stem, ++labels_)); }

void Sheet::place(const std::string& label) { lines_.push_back({indent_.substr(4) + label + ':', label}); }

std::string Sheet::text() const {
    std::string all;
    for (const Line& line : lines_) {
        if (line.label.empty() || mentioned_.contains(line.label)) all.append(line.text) += '\n';
    }
    return all;
}

Operand Sheet::lease(Pool& pool, std::string_view stem) {
    for (const auto& name : pool) {
        if (name.use_count() == 1) return {*name, name};
    }
    pool.push_back(std::make_shared<const std::string>(names_.take(fmt::format("{}{}", stem, pool.size() + 1))));
    return {*pool.back(), pool.back()};
}

std::vector<std::string> Sheet::namesIn(const Pool& pool) {
    std::vector<std::string> names;
    for (const auto& name : pool) names.push_back(*name);
    return names;
}

}  // namespace menagerie::outline
