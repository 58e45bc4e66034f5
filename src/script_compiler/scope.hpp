#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "script_compiler/operand.hpp"

namespace menagerie::script_compiler {

/// The members of the workspace or of a function. Yazoo looks names up as it runs, so a name that could mean one
/// variable at one time and another later is refused.
class Scope {
public:
    /// `prefix` goes before the names of its variables in the draft.
    explicit Scope(Scope* outer = nullptr, std::string prefix = {}) : outer_(outer), prefix_(std::move(prefix)) {}

    [[nodiscard]] bool isWorkspace() const { return outer_ == nullptr; }
    [[nodiscard]] std::string qualify(const std::string& name) const { return prefix_ + name; }

    /// Along the search path; null if there is none.
    [[nodiscard]] const Operand* find(const std::string& name);
    [[nodiscard]] const Operand* findOwn(const std::string& name) const;
    /// Adds the member, or notes that the one that is there is defined at this point.
    const Operand& define(const std::string& name, const Operand& operand);
    /// Notes that the name means something of the library here.
    void leaveToLibrary(const std::string& name);
    void remove(const std::string& name) { members_.erase(name); }
    [[nodiscard]] std::string suggest(const std::string& misspelt) const;

    /// A mark for `forgetSince`, which ends a block whose definitions may not have run.
    [[nodiscard]] std::size_t mark() const { return sureOrder_.size(); }
    void forgetSince(std::size_t mark);

private:
    Scope* outer_;
    std::string prefix_;
    std::map<std::string, Operand> members_;
    std::set<std::string> takenFromOuter_;
    std::set<std::string> sure_;  ///< Those that must have been defined by now.
    std::vector<std::string> sureOrder_;
};

}  // namespace menagerie::script_compiler
