#include "yazoo/library/library_call.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "yazoo/interp/hosting.hpp"
#include "yazoo/interp/lists.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/lower/analysis.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {

const Value& Options::find(std::string_view name) const {
    return std::ranges::find(values_, name, &Default::first)->second;
}

void LibraryCall::refreshArguments() {
    refreshed_ = nativeArguments(machine);
    if (refreshed_.size() != size())
        fail(ErrorCode::WrongNumberOfArguments, "the sentences after ';' have changed the argument list");
    arguments = refreshed_;
}

Variable& LibraryCall::list() {
    Variable& whole = *argumentList(machine, *machine.top).variable;
    refreshArguments();
    return whole;
}

void LibraryCall::runSentencesIn(const Span& object) {
    const Variable& whole = list();
    if (whole.type()->codes.empty()) return;
    const LentArguments lent(machine, machine.top->parent->arguments);
    runBlock(machine, bracesOf(whole.type()->codes[0]), 1, object, pathOf(whole.paths, 0));
}

Options LibraryCall::options(std::initializer_list<Options::Default> defaults) {
    Options result;
    result.values_ = defaults;
    const Value& head = *machine.top->arguments;
    if (head.form == Form::Arguments && !head.has(Value::kHasCode)) return result;
    const std::vector<Code*>& codes = list().type()->codes;
    if (codes.empty() || bracesOf(codes[0]).blockCount() < 2) return result;

    Variable* const holder = makeBlank(space);
    for (const auto& [name, value] : defaults) addNamed(library, *holder, name, space.box(value));
    runSentencesIn({holder});
    refreshArguments();
    for (auto& [name, value] : result.values_) {
        const Value given = memberValue({holder}, library.intern(name));
        if (given.kind != value.kind)
            fail(ErrorCode::TypeMismatch, fmt::format("the option '{}' must be {}", name, describe(value.kind)));
        value = heldCopy(given);
    }
    return result;
}

const Node* LibraryCall::expressionOf(std::size_t index) {
    const std::vector<Code*>& codes = list().type()->codes;
    if (codes.size() != 1) return nullptr;
    const std::span<const Node> sentences = bracesOf(codes[0]).sentencesOf(0);
    const bool isToken = sentences.size() == size() && sentences[index].opcode == Opcode::Define &&
                         flagsOf(sentences[index]) == kAliasToken;
    return isToken ? &sentences[index].operands[1] : nullptr;
}

std::vector<Value> LibraryCall::indices(std::size_t index) const {
    std::vector<Value> values;
    gatherIndices(space, Value::ofSpan(composite(index)), values);
    return values;
}

std::string LibraryCall::fileName(std::size_t index, std::string_view action) const {
    std::string file = name(index);
    if (environment.sandbox) failOnPath(action, file, "the sandbox allows no files");
    if (file.find('\0') != std::string::npos) failOnPath(action, file, "a file name cannot hold a zero byte");
    return file;
}

void LibraryCall::watch(const std::string& text) const {
    constexpr std::size_t kSmallText = 4096;
    // It is held twice when it grows, and when it becomes a string of the script.
    if (text.size() > kSmallText) space.heap.requireWorkingRoom(2 * text.size());
    if (text.size() > kMaxCount)
        fail(ErrorCode::OutOfMemory, fmt::format("a string holds at most {} bytes", kMaxCount));
    if (space.signal.raised()) space.checkStop();
}

void failOnPath(std::string_view action, std::string_view file, std::string_view cause) {
    fail(ErrorCode::IoError, fmt::format("cannot {} {}: {}", action, quoted(file), cause));
}

}  // namespace menagerie::yazoo
