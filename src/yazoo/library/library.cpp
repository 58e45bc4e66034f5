#include "yazoo/library/library.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "yazoo/interp/hosting.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/library_call.hpp"
#include "yazoo/objects/search_path.hpp"
#include "yazoo/objects/working_memory.hpp"

namespace menagerie::yazoo {
namespace {

constexpr std::string_view kAllNames = "AllNames";

class LibraryFunction final : public NativeFunction {
public:
    LibraryFunction(Library& library, const LibraryEntry& entry)
        : NativeFunction(std::string(entry.name())), library_(library), entry_(entry) {
        if (entry.direct != nullptr) direct = entry.direct();
        quick = {entry.quick, &library, entry.leastArguments, entry.mostArguments, entry.picks};
    }

    Value call(Machine& /*machine*/, const BuiltinCall& call) override {
        if (call.size() < entry_.leastArguments || call.size() > entry_.mostArguments) {
            fail(ErrorCode::WrongNumberOfArguments,
                 fmt::format("the call has {}, but the form is {}", call.size(), entry_.usage));
        }
        LibraryCall own(call, library_);
        return entry_.function(own);
    }

private:
    Library& library_;
    const LibraryEntry& entry_;
};

/// Whether the name occurs in `node`, other than after a dot.
bool searchesFor(const Node& node, Word id) {
    return (node.opcode == Opcode::SearchMember && node.immediate == id) ||
           std::ranges::any_of(node.operands, [&](const Node& part) { return searchesFor(part, id); });
}

/// Whether the name is the whole left side of a define anywhere in `node`.
bool definesMember(const Node& node, Word id) {
    const bool isDefine = node.opcode == Opcode::Define && node.operands[0].opcode == Opcode::SearchMember;
    return (isDefine && node.operands[0].immediate == id) ||
           std::ranges::any_of(node.operands, [&](const Node& part) { return definesMember(part, id); });
}

}  // namespace

std::vector<const LibraryEntry*> allEntries(LibraryEntries extensions) {
    std::vector<const LibraryEntry*> all;
    for (const LibraryEntries group :
         {variableEntries(), printingEntries(), numberEntries(), stringEntries(), sortingEntries(), copyingEntries(),
          hashMapEntries(), tableEntries(), plottingEntries(), systemEntries(), scriptEntries(), navigationEntries(),
          cRoutineEntries(), helpEntries(), extensions}) {
        for (const LibraryEntry& entry : group) all.push_back(&entry);
    }
    return all;
}

Library::Library(Machine& owner, Engine chosenEngine)
    : machine(owner),
      engine(chosenEngine),
      firstRoot_(owner.roots.size()),
      entries_(allEntries({})),
      provided_(entries_.size()) {
    machine.roots.resize(firstRoot_ + kRootCount);
}

void Library::extend(LibraryEntries extensions) {
    for (const LibraryEntry& entry : extensions) entries_.push_back(&entry);
    provided_.resize(entries_.size());
}

void Library::open(std::optional<NameTable> names, Script* main) {
    ObjectSpace& space = machine.space;
    if (names) {
        names_ = std::move(*names);
        machine.names = &names_;
        root(kScope) = makeScope(space, {makeBlank(space)}, nullptr);
        scope()->isLibrary = true;
    }
    root(kWorkspace) = space.makeVariable(main == nullptr ? space.types.blank() : main->whole().type(), 1, scope());
    provideFor(main);
}

void Library::provideFor(const Script* script) {
    // Code that is loaded later may look for the hidden members of this one.
    for (const std::string_view name : {"run", "do_in"}) {
        const std::optional<Word> id = script == nullptr ? std::nullopt : names_.find(name);
        if (id && searchesFor(script->loaded.code.script, *id) && !definesMember(script->loaded.code.script, *id))
            machine.environment.listsHidden = true;
    }
    if (names_.find(kAllNames)) return provideAll();
    for (std::size_t index = 0; index < entries_.size(); ++index) {
        if (names_.find(entries_[index]->name())) provideEntry(index);
    }
}

void Library::provide(std::string_view name) {
    if (name == kAllNames) return provideAll();
    const auto found = std::ranges::find(entries_, name, &LibraryEntry::name);
    if (found != entries_.end()) provideEntry(found - entries_.begin());
}

void Library::provideAll() {
    // With all the names first, the table is written out only once.
    for (const LibraryEntry* entry : entries_) static_cast<void>(intern(entry->name()));
    for (std::size_t index = 0; index < entries_.size(); ++index) provideEntry(index);
}

void Library::provideEntry(std::size_t index) {
    if (provided_[index] || scope() == nullptr) return;
    const LibraryEntry& entry = *entries_[index];
    Variable* const variable = entry.make != nullptr ? entry.make(*this) : makeFunction(entry);
    Variable& object = *scope()->object;
    if (entry.isAlias) {
        const std::uint32_t position =
            machine.space.addMember(object, {intern(entry.name()), nullptr, Member::kIsUnjammable}, {});
        if (variable != nullptr) machine.space.link(object, object.slots[position], {variable});
    } else {
        addNamed(*this, object, entry.name(), variable);
    }
    provided_[index] = true;
    if (entry.name() == kAllNames) publishNames();
}

Value Library::member(std::string_view name) {
    provide(name);
    return scope() == nullptr ? Value::ofVoid() : memberValue({scope()->object}, intern(name));
}

Variable* Library::makeFunction(const LibraryEntry& entry) {
    return makeNativeFunction(machine, std::make_shared<LibraryFunction>(*this, entry));
}

Text** Library::namesText() {
    const std::optional<Word> id = names_.find(kAllNames);
    const Value value = id && scope() != nullptr ? memberValue({scope()->object}, *id) : Value::ofVoid();
    return value.kind == Kind::String ? &value.variable->text(value.offset) : nullptr;
}

const NameTable& Library::names() {
    // Texts never change, so the same text is the same table.
    Text** const text = namesText();
    if (text == nullptr || *text == root(kNamesText)) return names_;
    // A table that gives the present names other IDs would cut every later text off from the workspace.
    std::optional<NameTable> table = NameTable::fromString(viewOf(*text));
    const std::vector<std::string>& known = names_.names();
    if (table && table->tokenCount() >= names_.tokenCount() && table->names().size() >= known.size() &&
        std::equal(known.begin(), known.end(), table->names().begin())) {
        names_ = std::move(*table);
        root(kNamesText) = *text;
    }
    return names_;
}

void Library::publishNames() {
    if (Text** const text = namesText()) root(kNamesText) = *text = makeText(machine.space.heap, names_.toString());
}

Word Library::intern(std::string_view name) {
    if (const std::optional<Word> id = names().find(name)) return *id;
    const Word id = names_.intern(name);
    publishNames();
    return id;
}

std::variant<Script*, Diagnostic> Library::compile(SourceText source) {
    const NameTable::Mark before = names().mark();
    // Without a table of its own, its messages use the live one.
    auto result = loadSource(std::move(source), names_, allowanceOf(machine.space));
    if (auto* diagnostic = std::get_if<Diagnostic>(&result)) return std::move(*diagnostic);
    if (names_.mark().names != before.names || names_.tokenCount() != before.tokens) publishNames();
    auto& loaded = std::get<LoadedScript>(result);
    Script* const script = machine.space.heap.adopt(std::make_unique<Script>(machine.environment, std::move(loaded)));
    provideFor(script);
    return script;
}

Library::Position Library::position() {
    auto* const stop = static_cast<Scope*>(root(kPosition));
    if (stop == nullptr) {
        root(kPosition) = makeScope(machine.space, {workspace()}, scope());
    } else if (stop->deleted || stop->instance >= stop->object->count) {
        moveTo({makeScope(machine.space, {workspace()}, scope()), "root"});
    }
    return {static_cast<Scope*>(root(kPosition)), positionDescription_};
}

void Library::moveTo(const Position& position) {
    root(kPosition) = position.scope;
    positionDescription_ = position.description;
    if (const Value pwd = member("pwd"); pwd.kind == Kind::String)
        pwd.write(makeText(machine.space.heap, position.description));
}

}  // namespace menagerie::yazoo
