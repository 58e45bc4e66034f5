#include "script_compiler/lowering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "script_compiler/refusal.hpp"

namespace menagerie::script_compiler {
namespace {

class Lowering {
public:
    explicit Lowering(const Draft& draft) : draft_(draft) {}

    outline::Outline run() {
        for (std::size_t slot = 0; slot < draft_.variables.size(); ++slot) {
            if (slot < draft_.givenVariables || draft_.variables[slot].role != Role::Local) variableFor(slot);
        }
        for (std::size_t slot = 0; slot < draft_.lists.size(); ++slot) {
            if (draft_.lists[slot].isGiven || draft_.lists[slot].role != Role::Local) listFor(slot);
        }
        for (const std::size_t slot : draft_.liveRoutines()) routineFor(slot);
        outline_.main = codeOf(draft_.main);
        return std::move(outline_);
    }

private:
    /// The slot of `key` in `all`, which gains `make()` if the key is new.
    static std::uint16_t slotFor(auto& slots, const auto& key, auto& all, auto make) {
        if (const auto found = slots.find(key); found != slots.end()) return found->second;
        auto made = make();
        if (all.size() == outline::kMostSlots) refuse("so many variables, arrays, strings or functions");
        all.push_back(std::move(made));
        return slots[key] = static_cast<std::uint16_t>(all.size() - 1);
    }

    std::uint16_t variableFor(std::size_t slot) {
        const Draft::Variable& variable = draft_.variables[slot];
        return slotFor(variables_, slot, outline_.variables, [&] {
            const std::size_t uses = ++namesakes_[variable.name];
            const bool keepsName = uses == 1 || slot < draft_.givenVariables;
            return outline::Variable{keepsName ? variable.name : fmt::format("{}_{}", variable.name, uses),
                                     variable.role};
        });
    }

    [[nodiscard]] static bool isFixed(const Draft::List& list) { return !list.isGiven && list.lengths.isConstant(); }

    std::uint16_t listFor(std::size_t slot) {
        return slotFor(lists_, slot, outline_.lists, [&] {
            const Draft::List& list = draft_.lists[slot];
            outline::List made{list.name, list.role, list.capacity, list.length};
            if (list.isGiven) return made;
            if (list.isOpenEnded) made.capacity = std::max(made.capacity, draft_.usualCapacity);
            if (isFixed(list)) made.length = static_cast<std::int32_t>(list.lengths.low);
            items_ += made.capacity;
            if (items_ > outline::kMostItems) {
                throw Refusal{
                    fmt::format("cannot compile arrays of more than {} elements in all for BEAST", outline::kMostItems),
                    {},
                    list.offset};
            }
            return made;
        });
    }

    std::uint16_t textFor(const std::string& text) {
        return slotFor(texts_, text, outline_.texts, [&] { return text; });
    }

    std::uint16_t routineFor(std::size_t slot) {
        const Draft::Routine& routine = draft_.routines[slot];
        return slotFor(routines_, slot, outline_.routines, [&] {
            return outline::Routine{routine.name, codeOf(routine.code)};
        });
    }

    outline::Code codeOf(const Block& block) {
        put(block);
        if (!block.empty() && block.back().kind == Kind::Return) code_.pop_back();
        return std::exchange(code_, {});
    }

    void put(const Formula& formula) {
        outline::Node node{formula.kind()};
        if (formula.isConstant()) node.value = formula.value();
        if (node.kind == Kind::Length || node.kind == Kind::Item) node.slot = listFor(formula.slot());
        if (node.kind == Kind::Variable) {
            const auto counter = std::find(counters_.rbegin(), counters_.rend(), formula.slot());
            node = counter == counters_.rend()
                       ? outline::Node{Kind::Variable, variableFor(formula.slot())}
                       : outline::Node{Kind::Counter, static_cast<std::uint16_t>(counter - counters_.rbegin())};
        }
        code_.push_back(node);
        for (const Formula& operand : formula.operands()) put(operand);
    }

    void putText(const std::string& text) {
        for (std::size_t start = 0; start < text.size(); start += outline::kLongestText) {
            const std::uint16_t slot = textFor(text.substr(start, outline::kLongestText));
            code_.insert(code_.end(), {{Kind::PrintText}, {Kind::Label, slot, slot}});
        }
    }

    std::uint16_t slotOf(const Statement& statement) {
        switch (statement.kind) {
            case Kind::Set: return variableFor(statement.slot);
            case Kind::Store:
            case Kind::Append:
            case Kind::Resize: return listFor(statement.slot);
            case Kind::Require: return textFor(statement.text);
            case Kind::Call: return routineFor(statement.slot);
            default: return 0;
        }
    }

    void put(const Block& block) {
        for (const Statement& statement : block) {
            const std::uint16_t slot = slotOf(statement);
            if (statement.kind == Kind::Resize && isFixed(draft_.lists[statement.slot])) continue;
            if (statement.kind == Kind::PrintText) {
                putText(statement.text);
                continue;
            }
            code_.push_back({statement.kind, slot});
            for (const Formula& operand : statement.operands) put(operand);
            if (!opensBlock(statement.kind)) continue;
            if (isCounted(statement.kind)) counters_.push_back(statement.slot);
            put(statement.body);
            if (isCounted(statement.kind)) counters_.pop_back();
            if (!statement.otherwise.empty()) code_.push_back({Kind::Else});
            put(statement.otherwise);
            code_.push_back({Kind::End});
        }
    }

    const Draft& draft_;
    outline::Outline outline_;
    outline::Code code_;
    std::vector<std::size_t> counters_;
    std::map<std::size_t, std::uint16_t> variables_, lists_, routines_;
    std::map<std::string, std::uint16_t> texts_;
    std::map<std::string, std::size_t> namesakes_;
    std::int64_t items_ = 0;
};

}  // namespace

outline::Outline lower(const Draft& draft) { return Lowering(draft).run(); }

}  // namespace menagerie::script_compiler
