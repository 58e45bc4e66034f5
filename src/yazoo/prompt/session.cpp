#include "yazoo/prompt/session.hpp"

#include <fmt/core.h>

#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/bytecode/listing.hpp"
#include "yazoo/interp/report.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/revision.hpp"
#include "yazoo/objects/place.hpp"
#include "yazoo/prompt/completion.hpp"
#include "yazoo/runtime/runtime.hpp"
#include "yazoo/syntax/lexer.hpp"
#include "yazoo/syntax/parser.hpp"

namespace menagerie::yazoo {
namespace {

/// A built-in's name is no value, so `help(print)` is run as `help("print")`. A bare `help` is `help()`.
std::string withHelpSpeltOut(Runtime& runtime, std::string command) {
    using enum syntax::Symbol;
    syntax::Lexer lexer(command);
    if (lexer.next().spelling != "help" || runtime.findGlobal("help").owner.variable != runtime.library()->object)
        return command;
    const syntax::Symbol second = lexer.next().symbol;
    if (second == ScriptEnd) return "help()";
    const std::string_view topic = lexer.next().spelling;
    const bool isWhole =
        second == OpenParenthesis && lexer.next().symbol == CloseParenthesis && lexer.next().symbol == ScriptEnd;
    return isWhole && findBuiltin(topic) != nullptr ? fmt::format("help(\"{}\")", topic) : command;
}

/// The prompt's settings are found as any name is, so a user's own `calculator` counts.
Value setting(Runtime& runtime, std::string_view name) {
    const Found found = runtime.findGlobal(name);
    return found ? memberValue(found.owner, found.member().id) : Value::ofVoid();
}

void keepAnswer(Runtime& runtime, const Value& answer) {
    ObjectSpace& space = runtime.machine().space;
    runtime.openLibrary().provide("ans");
    Variable& library = *runtime.library()->object;
    const Word id = runtime.intern("ans");
    if (const std::uint32_t old = library.shape->find(id); old != kNoMember) space.removeMember(library, old);
    const std::uint32_t position = space.addMember(library, {id, nullptr, Member::kIsUnjammable}, {});
    space.link(library, library.slots[position], isScalar(answer.kind) ? Span{space.box(answer)} : answer.span());
}

/// Each bare value of a command has become a token of the object that it ran in.
void showTokens(Runtime& runtime, Revision& revision, const Span& object) {
    ObjectSpace& space = runtime.machine().space;
    Variable* const values = makeBlank(space);
    const RootScope root(runtime.machine(), values);
    for (const Word id : revision.newMembers()) {
        const bool isToken = id < 0 && object.variable->shape->member(object.variable->shape->find(id)).isVisible();
        const Value value = isToken ? memberValue(object, id) : Value::ofVoid();
        if (value.form == Form::Element) addItem(space, *values, value);
    }
    // First, or `this` would contain itself.
    revision.removeTokens(false);
    for (std::uint32_t position = 0; position < values->shape->size; ++position) {
        const Value value = Place::wholeMember({{values}, position}).value();
        keepAnswer(runtime, value);
        const Value calculator = setting(runtime, "calculator");
        if (calculator.kind == Kind::Composite) callFunction(runtime.machine(), calculator, {&value, 1});
    }
}

/// For `disasm = on`: the sentence that has failed, as bytecode.
std::optional<Location> failingBytecode(Runtime& runtime, const ScriptError& error) {
    const Value wanted = setting(runtime, "disasm");
    if (runtime.machine().top == nullptr || !isNumeric(wanted.kind) || numberOf(wanted, 0).toReal() == 0)
        return std::nullopt;
    const Blame blame = blameFor(runtime.machine(), error);
    if (blame.script->isInternal || blame.sentence == nullptr) return std::nullopt;
    const LoadedScript& script = blame.script->loaded;
    return Location{script.fileName, 0, 0,
                    disassembleSentence(script.code, *blame.sentence, script.names ? &*script.names : &runtime.names()),
                    fmt::format("word {}", blame.node->word + 1)};
}

/// Runs `work`, and reports how it has failed, if it has.
template <typename Work>
Session::Ending attempt(Runtime& runtime, Work work) {
    std::optional<Location> inBytecode;
    Outcome outcome = runtime.protect([&] {
        try {
            work();
        } catch (const ScriptError& error) {
            inBytecode = failingBytecode(runtime, error);
            throw;
        }
    });
    if (inBytecode) outcome.diagnostic.location = std::move(*inBytecode);
    if (!outcome.succeeded()) runtime.machine().environment.host.report(outcome.diagnostic);
    return {runtime.exitStatus(outcome), outcome.exited};
}

void runCommand(Runtime& runtime, std::string command) {
    Library& library = runtime.openLibrary();
    auto compiled = library.compile(SourceText("<prompt>", withHelpSpeltOut(runtime, std::move(command))));
    if (auto* diagnostic = std::get_if<Diagnostic>(&compiled)) throw CompileFailure{std::move(*diagnostic)};
    Script& script = *std::get<Script*>(compiled);

    // The stop follows its element, should the command move that.
    Scope* const here = library.position().scope;
    const RootScope root(runtime.machine(), here);
    Revision revision(library, {here->object, here->instance});
    try {
        revision.setAsideRedefined(script, here->parent);
        runtime.run(script, {here->object, here->instance}, here->parent);
        if (!here->deleted) showTokens(runtime, revision, {here->object, here->instance});
    } catch (...) {
        revision.putBack();
        revision.removeTokens(false);
        throw;
    }
    revision.putBack();
    revision.removeTokens(false);
}

}  // namespace

Session::Session(const RunOptions& options, Host& host, StopSignal& signal, Statistics& statistics,
                 std::span<const LibraryEntry> extensions)
    : runtime_(std::make_unique<Runtime>(options, host, signal, statistics)) {
    runtime_->extendLibrary(extensions);
    // A later command may look for the hidden members of an earlier one.
    runtime_->machine().environment.listsHidden = true;
}

Session::~Session() = default;

Session::Ending Session::execute(std::string command) {
    return attempt(*runtime_, [&] { runCommand(*runtime_, std::move(command)); });
}

Session::Ending Session::runFile(const std::string& name, std::string bytes) {
    return attempt(*runtime_, [&] { yazoo::runFile(runtime_->openLibrary(), name, std::move(bytes)); });
}

Completion Session::complete(std::string_view beforeCursor) {
    Completion completion;
    // If the search fails, there is nothing to offer.
    static_cast<void>(runtime_->protect([&] { completion = completeWord(runtime_->openLibrary(), beforeCursor); }));
    return completion;
}

std::string Session::position() {
    constexpr std::string_view kRoot = "root.";
    std::string description;
    static_cast<void>(runtime_->protect([&] { description = runtime_->openLibrary().position().description; }));
    return description.substr(std::min(kRoot.size(), description.size()));
}

bool isUnfinished(const std::string& command) {
    // The parser reports the first fault, so a stray sign in the next line shows whether all before it is right.
    const std::string probe = command + "\n$";
    const CompileError fault = std::get<CompileError>(syntax::parse(probe));
    if (fault.code == CompileCode::UnexpectedEnd) return true;
    if (fault.offset + 1 != probe.size()) return false;
    if (std::holds_alternative<CompileError>(syntax::parse(command))) return true;

    syntax::Lexer lexer(probe);
    syntax::Symbol last = syntax::Symbol::LineEnd;
    for (syntax::Symbol next{}; (next = lexer.next().symbol) != syntax::Symbol::Fault;) last = next;
    return last != syntax::Symbol::LineEnd;
}

}  // namespace menagerie::yazoo
