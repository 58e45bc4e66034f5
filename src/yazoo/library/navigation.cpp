#include <fmt/core.h>

#include <array>

#include "yazoo/interp/hosting.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/library_call.hpp"
#include "yazoo/library/revision.hpp"
#include "yazoo/lower/analysis.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {
namespace {

/// Works out a part of the call's argument again, where the argument list did. The part must have no effects.
Value evaluateAgain(LibraryCall& call, const Node& node) {
    Variable& list = call.list();
    const std::vector<Word>& source = bracesOf(list.type()->codes[0]).script.loaded.code.words;
    VerifiedCode code;
    code.words.push_back(static_cast<Word>(Opcode::Return));
    code.words.insert(code.words.end(), source.begin() + node.word, source.begin() + node.end);
    code.words.push_back(0);
    Script* const script = call.space.heap.adopt(std::make_unique<Script>(
        call.environment, LoadedScript{std::get<VerifiedCode>(verify(code.bytes())), "", std::nullopt, {}}));
    script->isInternal = true;
    const LentArguments lent(call.machine, call.machine.top->parent->arguments);
    return heldCopy(runBlock(call.machine, script->whole(), 0, {&list}, pathOf(list.paths, 0)));
}

/// The steps of a path such as `a.b[2]`, from the first. Nothing if the argument is no such path.
std::vector<const Node*> stepsOf(const Node* path) {
    std::vector<const Node*> steps;
    if (path == nullptr || hasEffects(*path)) return {};
    for (; path->opcode == Opcode::StepToMember || path->opcode == Opcode::StepToIndex; path = path->operands.data())
        steps.insert(steps.begin(), path);
    steps.insert(steps.begin(), path);
    return path->opcode == Opcode::SearchMember ? steps : std::vector<const Node*>{};
}

void moveInto(LibraryCall& call, Library::Position position) {
    Library& library = call.library;
    const RootScope roots(call.machine, position.scope);
    const auto addStop = [&](const Span& stop, std::string_view spelling) {
        if (stop == Span{position.scope->object, position.scope->instance}) return;
        call.machine.roots.push_back(position.scope = makeScope(call.space, stop, position.scope));
        position.description += spelling;
        if (stop.variable == library.workspace()) position.description = "root";
    };
    static_cast<void>(call.composite(0));
    const std::vector<const Node*> steps = stepsOf(call.expressionOf(0));
    if (steps.empty()) addStop(call.composite(0), ".?");
    for (const Node* step : steps) {
        const std::string spelling = step->opcode == Opcode::StepToIndex
                                         ? fmt::format("[{}]", integerOf(evaluateAgain(call, step->operands[1]), 0))
                                         : fmt::format(".{}", library.nameOf(step->immediate));
        const Value stop = evaluateAgain(call, *step);
        if (stop.kind == Kind::Composite) addStop(stop.span(), spelling);
    }
    library.moveTo(position);
}

Library::Position home(const LibraryCall& call) {
    return {makeScope(call.space, {call.library.workspace()}, call.library.scope()), "root"};
}

template <bool kKeepsPath>
Value movePrompt(LibraryCall& call) {
    if (call.size() == 0) {
        call.library.moveTo(home(call));
    } else {
        moveInto(call, kKeepsPath ? call.library.position() : home(call));
    }
    return Value::ofVoid();
}

Value memberNames(LibraryCall& call) {
    const Variable& object = call.size() == 0 ? *call.library.position().scope->object : *call.composite(0).variable;
    std::string names;
    for (const Member& member : object.shape->members()) {
        const std::string_view name = member.isVisible() ? call.library.nameOf(member.id) : "";
        if (!name.empty()) names.append(names.empty() ? "" : ", ").append(name);
    }
    return call.ofString(names);
}

constexpr auto kNavigationEntries = std::to_array<LibraryEntry>({
    {"go([path])", "Moves the prompt into a composite, with the steps to it as its search path. go() returns.",
     movePrompt<false>, 0, 1},
    {"jump([path])", "As go, but adds the steps to the present search path.", movePrompt<true>, 0, 1},
    {"what([composite])", "The names of the members, of a composite or of where the prompt is.", memberNames, 0, 1},
});

}  // namespace

LibraryEntries navigationEntries() { return kNavigationEntries; }

}  // namespace menagerie::yazoo
