#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "yazoo/interp/machine.hpp"
#include "yazoo/library/entry.hpp"

namespace menagerie::yazoo {

/// The library's own entries, and then `extensions`.
[[nodiscard]] std::vector<const LibraryEntry*> allEntries(LibraryEntries extensions);

/// The last stop of every search path, with the workspace before it and the name table that their scripts share.
/// A member is made only once a script has its name, so a script pays for no more than it uses.
class Library {
public:
    /// Where the prompt runs its lines.
    struct Position {
        Scope* scope;  ///< Its first stop is the running object.
        std::string description;
    };

    /// It must be made before any code runs.
    Library(Machine& owner, Engine chosenEngine);
    /// Adds entries for what lies above Yazoo. Call it before the library is open.
    void extend(LibraryEntries extensions);

    /// Makes the workspace and, given the names of the first script, the library. `main` may be null.
    void open(std::optional<NameTable> names, Script* main);
    /// Null until it is open.
    [[nodiscard]] Variable* workspace() const { return static_cast<Variable*>(root(kWorkspace)); }
    /// Null if there is no library, as for bare bytecode.
    [[nodiscard]] Scope* scope() const { return static_cast<Scope*>(root(kScope)); }

    /// The table that `AllNames` holds now.
    [[nodiscard]] const NameTable& names();
    [[nodiscard]] Word intern(std::string_view name);
    [[nodiscard]] std::string_view nameOf(Word id) { return names().nameOf(id); }
    /// Compiles against `names()`. The script is collected unless it is run, or traced, before any other code runs.
    [[nodiscard]] std::variant<Script*, Diagnostic> compile(SourceText source);

    [[nodiscard]] const std::vector<const LibraryEntry*>& entries() const { return entries_; }
    /// Makes the member of this name, if the library has one and it has not been made.
    void provide(std::string_view name);
    void provideAll();
    /// What the library's member points at; void if a script has taken it away.
    [[nodiscard]] Value member(std::string_view name);
    [[nodiscard]] Variable* makeFunction(const LibraryEntry& entry);

    [[nodiscard]] Position position();
    void moveTo(const Position& position);

    Machine& machine;
    const Engine engine;
    /// The members that each file made in the workspace when `run` last ran it.
    std::map<std::string, std::vector<Word>> madeByFile;
    /// Whether the `exit` that is under way is to end the program, and not just a file.
    bool isQuitting = false;

private:
    /// Its cells among `Machine::roots`.
    enum Root : std::uint8_t { kWorkspace, kScope, kNamesText, kPosition, kRootCount };

    [[nodiscard]] Cell*& root(Root which) const { return machine.roots[firstRoot_ + which]; }
    void provideFor(const Script* script);
    void provideEntry(std::size_t index);
    /// The string behind `AllNames`, if it is there.
    [[nodiscard]] Text** namesText();
    void publishNames();

    std::size_t firstRoot_;
    std::vector<const LibraryEntry*> entries_;
    std::vector<bool> provided_;
    NameTable names_;
    std::string positionDescription_ = "root";
};

}  // namespace menagerie::yazoo
