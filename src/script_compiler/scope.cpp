#include "script_compiler/scope.hpp"

#include <fmt/core.h>

#include "support/suggest.hpp"

namespace menagerie::script_compiler {
namespace {

[[noreturn]] void refuseTwoMeanings(const std::string& name) {
    refuse(fmt::format("a name, '{}', that means an outer variable until one of its own is defined", name),
           "give the two different names");
}

}  // namespace

const Operand* Scope::find(const std::string& name) {
    const Operand* const own = findOwn(name);
    if (isWorkspace() || (own != nullptr && sure_.contains(name))) return own;
    const Operand* const outer = outer_->find(name);
    if (outer == nullptr) return own;
    if (own != nullptr) refuseTwoMeanings(name);
    takenFromOuter_.insert(name);
    return outer;
}

const Operand* Scope::findOwn(const std::string& name) const {
    const auto found = members_.find(name);
    return found == members_.end() ? nullptr : &found->second;
}

const Operand& Scope::define(const std::string& name, const Operand& operand) {
    if (takenFromOuter_.contains(name)) refuseTwoMeanings(name);
    if (sure_.insert(name).second) sureOrder_.push_back(name);
    return members_.emplace(name, operand).first->second;
}

void Scope::leaveToLibrary(const std::string& name) {
    for (Scope* scope = this; scope != nullptr; scope = scope->outer_) scope->takenFromOuter_.insert(name);
}

std::string Scope::suggest(const std::string& misspelt) const {
    Suggester suggester(misspelt);
    for (const Scope* scope = this; scope != nullptr; scope = scope->outer_) {
        for (const auto& member : scope->members_) suggester.consider(member.first);
    }
    return suggester.hint();
}

void Scope::forgetSince(std::size_t mark) {
    for (; sureOrder_.size() > mark; sureOrder_.pop_back()) sure_.erase(sureOrder_.back());
}

}  // namespace menagerie::script_compiler
