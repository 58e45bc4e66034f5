#include "myst/lint.hpp"

#include <fmt/core.h>

#include <limits>
#include <optional>
#include <set>

#include "support/suggest.hpp"

namespace menagerie::myst {
namespace {

constexpr std::size_t kUnbounded = std::numeric_limits<std::size_t>::max();
constexpr int kMostRaises = 4;  ///< After this many, an instruction is taken to lie in a loop that keeps pushing.

struct StackEffect {
    std::size_t pops = 0;
    std::size_t pushes = 0;
};

StackEffect effectOf(const Statement& statement) {
    const OpcodeInfo& info = *statement.info;
    if (info.operand != Operand::Count) return {info.pops, info.pushes};
    const auto count = static_cast<std::size_t>(std::get<std::int64_t>(statement.operand));
    return {count, info.opcode == Opcode::DupN ? 2 * count : 1};
}

/// For each instruction, the most values that any path brings to it; nothing if none reaches it.
std::vector<std::optional<std::size_t>> greatestDepths(const Program& program) {
    std::vector<std::optional<std::size_t>> depths(program.size());
    std::vector<int> raises(program.size());
    std::vector<std::size_t> pending;
    const auto reach = [&](std::size_t index, std::size_t depth) {
        if (index == program.size() || (depths[index] && *depths[index] >= depth)) return;
        depths[index] = ++raises[index] > kMostRaises ? kUnbounded : depth;
        pending.push_back(index);
    };
    for (reach(0, 0); !pending.empty();) {
        const std::size_t index = pending.back();
        pending.pop_back();
        const Statement& statement = program[index];
        const auto [pops, pushes] = effectOf(statement);
        std::size_t depth = depths[index].value_or(0);
        if (depth < pops) continue;
        const bool unbounded =
            depth == kUnbounded || statement.info->opcode == Opcode::Splat || pushes > kUnbounded - depth;
        depth = unbounded ? kUnbounded : depth - pops + pushes;
        if (isJump(statement.info->operand)) reach(statement.target, depth);
        if (fallsThrough(statement.info->opcode)) reach(index + 1, depth);
    }
    return depths;
}

}  // namespace

std::vector<Finding> lint(const Program& program) {
    std::set<std::string> setLocals;
    for (const Statement& statement : program) {
        if (statement.info->opcode == Opcode::SetLocal) setLocals.insert(std::get<std::string>(statement.operand));
    }
    std::vector<Finding> findings;
    std::set<std::string> reported;
    const std::vector<std::optional<std::size_t>> depths = greatestDepths(program);
    for (std::size_t index = 0; index < program.size(); ++index) {
        const Statement& statement = program[index];
        const std::optional<std::size_t> depth = depths[index];
        if (!depth) continue;
        if (const std::size_t pops = effectOf(statement).pops; *depth < pops) {
            findings.push_back({index, fmt::format("stack underflow: '{}' takes {} from a stack of at most {}",
                                                   statement.info->name, pops, *depth)});
        } else if (statement.info->opcode == Opcode::GetLocal) {
            const auto& name = std::get<std::string>(statement.operand);
            if (setLocals.contains(name) || !reported.insert(name).second) continue;
            findings.push_back({index, fmt::format("the local '{}' is never set", name), didYouMean(name, setLocals)});
        }
    }
    return findings;
}

}  // namespace menagerie::myst
