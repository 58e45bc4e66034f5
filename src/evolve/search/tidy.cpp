#include "evolve/search/tidy.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

namespace menagerie::evolve {

using outline::Code;
using outline::Kind;
using outline::Node;

namespace {

bool leaves(Kind kind) { return kind == Kind::Break || kind == Kind::Stop; }

bool readsVariable(std::span<const Node> code, std::uint16_t slot) {
    return std::ranges::any_of(code, [slot](Node node) { return node.kind == Kind::Variable && node.slot == slot; });
}

/// Whether anything reads the variable, other than to work out its own next value.
bool isNeeded(const Code& code, std::uint16_t slot) {
    for (std::size_t at = 0; at < code.size(); ++at) {
        if (code[at].kind == Kind::Variable && code[at].slot == slot) return true;
        if (code[at].kind == Kind::Set && code[at].slot == slot) at = endOfOperands(code, at) - 1;
    }
    return false;
}

/// The end of the nodes from the statement at `at` that can go; `at` itself if there are none.
std::size_t endOfUseless(const Code& code, std::size_t at, const outline::Outline& frame) {
    const Node node = code[at];
    const std::size_t next = endOfOperands(code, at);
    const Kind following = next < code.size() ? code[next].kind : Kind::Stop;
    if (node.kind == Kind::End) return at;
    if (node.kind == Kind::Else) return following == Kind::End ? next : at;
    if (at > 0 && leaves(code[at - 1].kind)) return endOfStatement(code, at);
    if (opensBlock(node.kind)) return following == Kind::End ? next + 1 : at;
    if (node.kind != Kind::Set) return at;

    const bool isOverwritten = following == Kind::Set && code[next].slot == node.slot &&
                               !readsVariable({&code[next], endOfOperands(code, next) - next}, node.slot);
    const bool keepsValue = code[at + 1] == Node{Kind::Variable, node.slot};
    const bool isUnread = frame.variables[node.slot].role != outline::Role::Output && !isNeeded(code, node.slot);
    return isOverwritten || keepsValue || isUnread ? next : at;
}

/// A Break that has lost its loop becomes a Stop, and a counter that has lost its loop takes the nearest.
void settleInLoops(Code& code) {
    // One bit for each open block.
    std::uint64_t loops = 0;
    std::uint64_t counted = 0;
    for (std::size_t at = 0; at < code.size();) {
        const Kind kind = code[at].kind;
        if (kind == Kind::Break && loops == 0) code[at] = {Kind::Stop};
        const std::size_t end = endOfOperands(code, at);
        for (; at < end; ++at) {
            if (code[at].kind == Kind::Counter && code[at].slot >= std::popcount(counted))
                code[at] = {counted != 0 ? Kind::Counter : Kind::Constant};
        }
        if (opensBlock(kind)) {
            loops = loops << 1 | (isLoop(kind) ? 1 : 0);
            counted = counted << 1 | (isCounted(kind) ? 1 : 0);
        } else if (kind == Kind::End) {
            loops >>= 1;
            counted >>= 1;
        }
    }
}

void spellOutConstants(Code& code, const outline::Outline& frame) {
    for (std::size_t at = 0; at < code.size(); ++at) {
        const Node node = code[at];
        if (node.kind == Kind::Variable && frame.variables[node.slot].role != outline::Role::Input &&
            std::ranges::find(code, Node{Kind::Set, node.slot}) == code.end()) {
            code[at] = {Kind::Constant};
        } else if (isCounted(node.kind)) {
            Node& stride = code[endOfOperands(code, endOfOperands(code, at + 1))];
            if (stride.kind == Kind::Constant) stride.value = std::max(stride.value, 1);
        }
    }
}

/// Gives the If at `at`, whose first branch is empty, the opposite condition in place of its Else.
void invertBranch(Code& code, std::size_t at) {
    Node* const condition = &code[at + 1];
    const std::size_t end = endOfOperands(code, at);
    const Kind kind = condition->kind;
    if (!isComparison(kind)) {
        code[end] = {Kind::Constant};
        code.insert(code.begin() + static_cast<std::ptrdiff_t>(at) + 1, {Kind::Equal});
        return;
    }
    if (kind == Kind::Equal || kind == Kind::NotEqual) {
        condition->kind = kind == Kind::Equal ? Kind::NotEqual : Kind::Equal;
    } else {
        condition->kind = kind == Kind::Less ? Kind::LessOrEqual : Kind::Less;
        std::rotate(condition + 1, &code[endOfOperands(code, at + 2)], &code[end]);
    }
    code.erase(code.begin() + static_cast<std::ptrdiff_t>(end));
}

std::size_t significantDigits(std::int32_t value) {
    std::int64_t rest = std::abs(std::int64_t{value});
    while (rest >= 10 && rest % 10 == 0) rest /= 10;
    std::size_t digits = 0;
    for (; rest > 0; rest /= 10) ++digits;
    return digits;
}

/// What a node costs beyond the usual, in tenths of a node. The shortest program is often a trick that only just fits.
std::size_t oddity(const Code& code, std::size_t at) {
    const Node node = code[at];
    const auto operand = [&code, at](int index) {
        std::size_t start = at + 1;
        for (; index > 0; --index) start = endOfOperands(code, start);
        return code[start];
    };
    const auto isBit = [](Node other) {
        return other.kind == Kind::Constant && (other.value == 0 || other.value == 1);
    };
    switch (node.kind) {
        case Kind::Constant:
            return isBit(node) ? 0 : 3 * significantDigits(node.value) + (node.value > 0 && node.value < 10 ? 0 : 1);
        case Kind::Label: return 6;
        case Kind::Choose: return 12;
        case Kind::Item:
        case Kind::ItemFromEnd:
            return (node.kind == Kind::Item ? 0 : 2) + (operand(0).kind == Kind::Counter || isBit(operand(0)) ? 0 : 8);
        case Kind::CountBelow:
        case Kind::CountThrough: {
            // A pass before the first item can stand in for a statement that sets things up, so it must cost more.
            const bool startsEarly = operand(0).kind == Kind::Constant && operand(0).value < 0;
            const std::size_t start = startsEarly ? 50 : isBit(operand(0)) ? 0 : 10;
            return start + (operand(2) == Node{Kind::Constant, 0, 1} ? 0 : 25);
        }
        case Kind::Multiply:
        case Kind::Divide:
        case Kind::Remainder: return isComparison(operand(0).kind) || isComparison(operand(1).kind) ? 12 : 2;
        case Kind::And:
        case Kind::Or:
        case Kind::Xor: return isComparison(operand(0).kind) && isComparison(operand(1).kind) ? 0 : 6;
        default: return 0;
    }
}

}  // namespace

void tidy(Code& code, const outline::Outline& frame) {
    settleInLoops(code);
    for (bool hasChanged = true; std::exchange(hasChanged, false);) {
        spellOutConstants(code, frame);
        for (std::size_t at = 0; at < code.size();) {
            if (code[at].kind == Kind::If && code[endOfOperands(code, at)].kind == Kind::Else) invertBranch(code, at);
            const std::size_t end = endOfUseless(code, at, frame);
            if (end == at) {
                at = endOfOperands(code, at);
                continue;
            }
            code.erase(code.begin() + static_cast<std::ptrdiff_t>(at), code.begin() + static_cast<std::ptrdiff_t>(end));
            hasChanged = true;
        }
    }
}

bool hasEndlessLoop(const Code& code) {
    for (std::size_t at = 0; at < code.size(); ++at) {
        if (code[at].kind != Kind::While) continue;
        const std::size_t body = endOfOperands(code, at);
        const std::span<const Node> condition(&code[at], body - at);
        const auto mayEnd = [condition](Node node) {
            if (node.kind == Kind::Set) return readsVariable(condition, node.slot);
            return leaves(node.kind) || node.kind == Kind::Append || node.kind == Kind::Store ||
                   node.kind == Kind::Resize;
        };
        if (std::none_of(&code[body], code.data() + endOfStatement(code, at), mayEnd)) return true;
    }
    return false;
}

std::size_t blockDepth(const Code& code) {
    std::size_t deepest = 0;
    for (std::size_t depth = 0; const Node& node : code) {
        if (opensBlock(node.kind)) deepest = std::max(deepest, ++depth);
        if (node.kind == Kind::End) --depth;
    }
    return deepest;
}

std::size_t loopDepth(const Code& code) {
    std::size_t deepest = 0;
    // One bit for each open block, set for a loop.
    std::uint64_t open = 0;
    for (const Node& node : code) {
        if (opensBlock(node.kind)) open = open << 1 | (isLoop(node.kind) ? 1 : 0);
        if (node.kind == Kind::End) open >>= 1;
        deepest = std::max<std::size_t>(deepest, std::popcount(open));
    }
    return deepest;
}

std::size_t complexity(const Code& code) {
    constexpr std::size_t kNode = 10;
    std::size_t total = 0;
    for (std::size_t at = 0; at < code.size(); ++at)
        total += (code[at].kind == Kind::End ? 0 : kNode) + oddity(code, at);
    return total;
}

}  // namespace menagerie::evolve
