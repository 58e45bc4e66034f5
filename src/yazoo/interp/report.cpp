#include "yazoo/interp/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/suggest.hpp"
#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/bytecode/listing.hpp"
#include "yazoo/interp/names.hpp"
#include "yazoo/lower/analysis.hpp"
#include "yazoo/objects/operands.hpp"

namespace menagerie::yazoo {
namespace {

/// Writes operators of one script the way a user would know them.
class Spelling {
public:
    Spelling(const Machine& machine, const Frame& frame)
        : script_(frame.block().braces->script.loaded), names_(script_.names ? &*script_.names : machine.names) {}

    [[nodiscard]] const NameTable* names() const { return names_; }
    [[nodiscard]] Location locate(const Node& node) const { return script_.locate(node.word); }

    [[nodiscard]] std::string name(Word id) const {
        const std::string_view known = names_ == nullptr ? "" : names_->nameOf(id);
        return known.empty() ? fmt::format("#{}", id) : std::string(known);
    }

    /// Empty unless the node is a name or a path.
    [[nodiscard]] std::string path(const Node& node) const {
        switch (node.opcode) {
            case Opcode::SearchMember: return node.immediate < 0 ? "" : name(node.immediate);
            case Opcode::Register: return std::string(registerName(static_cast<RegisterId>(node.immediate)));
            case Opcode::This: return "this";
            case Opcode::That: return "that";
            case Opcode::Args: return "args";
            case Opcode::Define:
            case Opcode::ForcedEquate:
            case Opcode::CodeNumber:
            case Opcode::Substitute: return path(node.operands[0]);
            case Opcode::Call: return extend(node, "(...)");
            case Opcode::StepToMember: return extend(node, "." + name(node.immediate));
            case Opcode::StepToIndex: return extend(node, fmt::format("[{}]", index(node.operands[1])));
            case Opcode::StepToIndices:
                return extend(node, fmt::format("[{}, {}]", index(node.operands[1]), index(node.operands[2])));
            case Opcode::StepToAll: return extend(node, "[*]");
            case Opcode::Resize:
            case Opcode::InsertAt:
            case Opcode::InsertAfter: return extend(node, "[...]");
            default: return "";
        }
    }

    /// Puts the operands of `node`, or the arguments of that call, in place of the marks in `detail`.
    [[nodiscard]] std::string fill(std::string_view detail, const Node& node, bool ofArguments = false) const {
        std::string text;
        for (std::size_t mark = 0; (mark = detail.find(kSubjectMark)) != std::string_view::npos;
             detail.remove_prefix(mark + 2)) {
            text += detail.substr(0, mark);
            const Node* const operand = operandOf(node, detail[mark + 1] - '0', ofArguments);
            const std::string spelt = operand == nullptr ? "" : path(*operand);
            if (!spelt.empty()) {
                text += fmt::format("'{}'", spelt);
            } else if (text.ends_with(' ')) {
                text.pop_back();
            }
        }
        return text += detail;
    }

private:
    [[nodiscard]] std::string extend(const Node& step, std::string_view suffix) const {
        const std::string start = path(step.operands[0]);
        return start.empty() ? start : start + std::string(suffix);
    }

    [[nodiscard]] std::string index(const Node& node) const {
        if (node.opcode == Opcode::SlongConstant) return std::to_string(node.immediate);
        return node.opcode == Opcode::SearchMember ? name(node.immediate) : "...";
    }

    static const Node* operandOf(const Node& node, std::size_t index, bool ofArguments) {
        if (node.opcode != Opcode::Builtin && !ofArguments)
            return index < node.operands.size() ? &node.operands[index] : nullptr;
        const Node* const list = node.operands.empty() ? nullptr : inlineListIn(node.operands.back());
        return list != nullptr && index < constructorOf(*list).size() ? &list->operands[index].operands[1] : nullptr;
    }

    const LoadedScript& script_;
    const NameTable* names_;
};

/// The innermost frame that runs a user's code, if there is one.
Frame& usersFrame(const Machine& machine) {
    Frame* frame = machine.top;
    while (frame->block().braces->script.isInternal && frame->parent != nullptr) frame = frame->parent;
    return *frame;
}

const Node* findUse(const Node& node, Opcode opcode, Word id) {
    if (node.opcode == opcode && node.immediate == id) return &node;
    for (const Node& operand : node.operands) {
        if (const Node* const found = findUse(operand, opcode, id)) return found;
    }
    return nullptr;
}

/// The innermost sentence of `sentence` that holds `node`. Argument lists that run in line have sentences too.
const Node* sentenceOf(const Frame& frame, const Node& node) {
    return sentenceAt(frame.block().braces->script.loaded.code, node.word);
}

void pointAtMissingName(const Frame& frame, Blame& blame) {
    if (!blame.error.member) return;
    const Opcode opcode = blame.error.lookedIn == nullptr ? Opcode::SearchMember : Opcode::StepToMember;
    const Node* use = findUse(*blame.node, opcode, *blame.error.member);
    if (use == nullptr) use = findUse(*blame.sentence, opcode, *blame.error.member);
    if (use == nullptr) return;
    blame.node = use;
    if (const Node* const sentence = sentenceOf(frame, *use)) blame.sentence = sentence;
}

std::optional<Blame> firstDeferredError(Frame& frame, const Origin& origin) {
    std::vector<const DeferredRead*> reads;
    for (std::int32_t index = origin.deferred; index >= 0; index = reads.back()->previous) {
        reads.push_back(&frame.block().deferredReads[index]);
    }
    for (std::size_t index = reads.size(); index-- > 0;) {
        try {
            const Value value = readOperand(frame, reads[index]->operand);
            if (reads[index]->asNumber) static_cast<void>(numberOf(value, reads[index]->operandIndex));
        } catch (const ScriptError& error) {
            return Blame{error, reads[index]->reader, origin.sentence, true};
        }
    }
    return std::nullopt;
}

std::string suggestName(const Frame& frame, const ScriptError& error, const Spelling& spelling,
                        const std::string& missing) {
    Suggester suggester(missing);
    const auto considerAll = [&](const Variable& object) {
        for (const Member& member : object.shape->members()) {
            if (member.id > 0 && !member.has(Member::kIsPending)) suggester.consider(spelling.name(member.id));
        }
        return !object.shape->clipped;
    };
    if (considerAll(error.lookedIn != nullptr ? *error.lookedIn : *frame.self) && error.lookedIn == nullptr) {
        for (const Scope* scope = frame.path; scope != nullptr && considerAll(*scope->object);) scope = scope->parent;
        for (const std::string_view type : kPrimitiveTypeNames) suggester.consider(type);
        for (int id = 0; id < kBuiltinCount; ++id) suggester.consider(infoOf(static_cast<BuiltinId>(id)).name);
    }
    return spelling.names() == nullptr ? "" : suggester.hint();
}

std::vector<CallRecord> chainOfCalls(const Machine& machine) {
    constexpr std::size_t kMostRecords = 12;
    std::vector<CallRecord> records;
    const Instruction* previous = nullptr;
    std::size_t leftOut = 0;
    for (const Frame* frame = usersFrame(machine).parent; frame != nullptr;
         previous = frame->ip, frame = frame->parent) {
        if (frame->block().braces->script.isInternal) continue;
        if (leftOut == 0 && frame->ip == previous) {
            ++records.back().repeats;
            continue;
        }
        if (records.size() == kMostRecords && frame->parent != nullptr) {
            ++leftOut;
            continue;
        }
        const Spelling spelling(machine, *frame);
        const Node& node = *frame->block().originOf(*frame->ip).node;
        const std::string what = frame->ip->op == Op::Call ? "in the function {}, called" : "in the braces of {}, run";
        std::string description = spelling.fill(fmt::format(fmt::runtime(what), subject(0)), node);
        if (description == "in the braces of, run") description = "in braces, run";
        if (leftOut > 0) description = fmt::format("after {} more calls, {}", leftOut, description);
        records.push_back({description, spelling.locate(node)});
    }
    return records;
}

}  // namespace

Blame blameFor(Machine& machine, const ScriptError& error) {
    Frame& frame = usersFrame(machine);
    const Origin& origin = frame.block().originOf(*frame.ip);
    const bool isStoring = frame.ip->assigns && machine.assigning == frame.ip;
    // Once an instruction has had an effect, what was deferred can no longer be read as it was.
    const bool mayBeEarlier = &frame == machine.top && (frame.ip->op != Op::Builtin || error.member.has_value());
    std::optional<Blame> blame = mayBeEarlier ? firstDeferredError(frame, origin) : std::nullopt;
    if (!blame) blame = {error, isStoring ? origin.define : origin.node, origin.sentence};
    blame->script = &frame.block().braces->script;
    pointAtMissingName(frame, *blame);
    return *blame;
}

Diagnostic diagnoseHere(const Machine& machine, std::string message) {
    Diagnostic diagnostic;
    diagnostic.message = std::move(message);
    if (machine.top == nullptr) return diagnostic;
    const Frame& frame = usersFrame(machine);
    if (frame.block().braces->script.isInternal) return diagnostic;
    diagnostic.location = Spelling(machine, frame).locate(*frame.block().originOf(*frame.ip).node);
    diagnostic.calls = chainOfCalls(machine);
    return diagnostic;
}

Diagnostic diagnose(const Machine& machine, const Blame& blame, Severity severity) {
    const ScriptError& error = blame.error;
    const Frame& frame = usersFrame(machine);
    const Spelling spelling(machine, frame);
    Diagnostic diagnostic = diagnoseHere(machine, std::string(errorName(error.code)));
    diagnostic.severity = severity;
    diagnostic.code = static_cast<long>(error.code);
    if (!blame.script->isInternal) diagnostic.location = spelling.locate(*blame.node);
    if (error.blamedIndex) {
        const Script& script = error.blamedCode != nullptr ? bracesOf(error.blamedCode).script : *blame.script;
        if (*error.blamedIndex >= 1 && *error.blamedIndex <= std::ssize(script.loaded.code.words)) {
            diagnostic.location = script.loaded.locate(*error.blamedIndex - 1);
        }
    }

    std::string detail = error.detail;
    if (error.member) {
        const std::string missing = spelling.name(*error.member);
        detail = error.lookedIn == nullptr ? fmt::format("there is no '{}' here", missing)
                                           : fmt::format("the composite {} has no member '{}'", subject(0), missing);
        diagnostic.hint = suggestName(frame, error, spelling, missing);
    }
    if (!detail.empty()) diagnostic.message += ": " + spelling.fill(detail, *blame.node, &frame != machine.top);
    return diagnostic;
}

void traceSentence(const Machine& machine) {
    const Frame& frame = *machine.top;
    const Spelling spelling(machine, frame);
    const Node& sentence = *frame.block().originOf(*frame.ip).node;
    const Location place = spelling.locate(sentence);
    const std::string listing =
        disassembleSentence(frame.block().braces->script.loaded.code, sentence, spelling.names());
    machine.environment.host.trace(place.line == 0 ? fmt::format("{}: {}: {}", place.file, place.within, listing)
                                                   : fmt::format("{}:{}: {}", place.file, place.line, listing));
}

}  // namespace menagerie::yazoo
