#pragma once

#include <algorithm>
#include <unordered_set>
#include <vector>

#include "yazoo/library/library.hpp"

namespace menagerie::yazoo {

/// Keeps a cell, and whatever else is pushed on `Machine::roots` meanwhile, for as long as it lives.
class RootScope {
public:
    RootScope(Machine& machine, Cell* cell) : roots_(machine.roots), size_(roots_.size()) { roots_.push_back(cell); }
    RootScope(const RootScope&) = delete;
    RootScope& operator=(const RootScope&) = delete;
    ~RootScope() { roots_.resize(std::min(size_, roots_.size())); }

private:
    std::vector<Cell*>& roots_;
    std::size_t size_;
};

/// One run of further code in an object that has members already: a line at the prompt, or a file.
///
/// The language never lets a member change its type, and new braces are a new type. So a member that the code defines
/// anew is set aside first. If the code fails before it has made the new one, the old one is put back.
/// Take any `RestorePoint` after the members have been set aside.
class Revision {
public:
    Revision(Library& library, const Span& object);

    void setAside(Variable& owner, Word id);
    /// Sets aside each composite that a sentence of `script` would give a type that does not fit.
    void setAsideRedefined(const Script& script, const Scope* path);
    /// Drops the defines that the code left unfinished, and undoes `setAside` for the names that are then missing.
    void putBack();

    /// The members that the object has gained, in order.
    [[nodiscard]] std::vector<Word> newMembers() const;
    /// Removes the tokens that the code has left in the object; with `keepValues`, only the void ones.
    void removeTokens(bool keepValues);

private:
    struct Aside {
        Variable* owner;
        Variable* keeper;  ///< It has the one member.
    };

    void setAsideIfRedefined(const Node& define, const Scope* path);
    /// What a name, or a chain of names and dots, leads to at present.
    [[nodiscard]] Value lookUp(const Node& node, const Scope* path) const;

    Machine& machine_;
    RootScope roots_;
    std::uint64_t creationCount_;
    Span object_;
    std::unordered_set<Word> before_;
    std::vector<Aside> aside_;
};

}  // namespace menagerie::yazoo
