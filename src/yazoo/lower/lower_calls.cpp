#include <algorithm>
#include <utility>

#include "yazoo/lower/analysis.hpp"
#include "yazoo/lower/lowerer.hpp"

namespace menagerie::yazoo {
namespace {

bool itemHasEffects(const Node& token) { return flagsOf(token) == kTypeToken || hasEffects(token.operands[1]); }

/// `(name << args)()`, by which a function takes optional arguments.
bool takesOptions(const Node& call) {
    const Node& function = call.operands[0];
    const Node* const list = inlineListIn(call.operands[1]);
    return call.immediate == 1 && function.opcode == Opcode::Substitute &&
           function.operands[0].opcode == Opcode::SearchMember && function.operands[1].opcode == Opcode::Args &&
           list != nullptr && list->operands.empty();
}

}  // namespace

void Lowerer::listHidden(const Node& define) {
    if (!context_.listsHidden) return;
    const Word id = define.operands[0].immediate;
    if (list_) {
        out_.block().lists[*list_].entries.push_back({id, InlineList::Role::Hidden});
    } else {
        out_.emit(Op::ListHidden, define).immediate = id;
    }
}

Operand Lowerer::item(const Node& token) {
    return flagsOf(token) == kTypeToken ? makeList(token.operands[1]) : pushValue(token.operands[1]);
}

std::uint32_t Lowerer::pushItems(const Node& braces) {
    std::vector<InlineList>& lists = out_.block().lists;
    const auto number = static_cast<std::uint32_t>(lists.size());
    lists.push_back({&braces_.script.braces(braces, &braces_), {}});
    const std::optional<std::uint32_t> outerList = std::exchange(list_, number);
    const Node* const outerSentence = out_.sentence;
    for (const Node& token : constructorOf(braces)) {
        out_.sentence = &token;
        const bool isAlias = flagsOf(token) == kAliasToken;
        lists[number].entries.push_back(
            {token.operands[0].immediate, isAlias ? InlineList::Role::Alias : InlineList::Role::Copy});
        item(token);
    }
    list_ = outerList;
    out_.sentence = outerSentence;
    return number;
}

Operand Lowerer::makeList(const Node& braces) {
    const Mark mark = out_.mark();
    const std::uint32_t list = pushItems(braces);
    Instruction& instruction = out_.produce(mark, Op::MakeList, braces, kNoOperand, temporary(mark.temporaries));
    instruction.hint = list;
    instruction.count = static_cast<std::uint32_t>(constructorOf(braces).size());
    return instruction.result;
}

Operand Lowerer::call(const Node& node) {
    const Mark mark = out_.mark();
    const Node* function = &node.operands[0];
    Word blockNumber = node.immediate;
    if (function->opcode == Opcode::CodeNumber && function->operands[1].opcode == Opcode::SlongConstant &&
        function->operands[1].immediate >= 0 && function->operands[0].opcode <= Opcode::StepToIndex &&
        function->operands[0].opcode >= Opcode::SearchMember) {
        blockNumber = function->operands[1].immediate;
        function = &function->operands[0];
    }
    const Node& argument = node.operands[1];
    const Node* const braces = inlineListIn(argument);
    std::optional<std::uint32_t> skip;
    if (takesOptions(node) && !context_.listsHidden) {
        skip = out_.here();
        out_.emit(Op::SkipOptions, node, value(function->operands[0])).result = temporary(mark.temporaries);
    }
    const bool effectsFollow = braces == nullptr || std::ranges::any_of(constructorOf(*braces), itemHasEffects);
    const Operand callee = hold(node, 0, *function, Use::Reference, effectsFollow);

    const Operand first = temporary(out_.mark().temporaries);
    std::uint32_t list = 0;
    if (braces != nullptr) {
        listHidden(argument);
        list = pushItems(*braces);
    }
    const Operand head = braces != nullptr ? out_.push() : pushValue(argument);
    Instruction& instruction = out_.produce(mark, Op::Call, node, callee, first);
    instruction.c = head;
    instruction.hint = list;
    instruction.count = (head - first) / kRegisterBytes;
    instruction.immediate = blockNumber;
    if (braces == nullptr) instruction.flags = Instruction::kListIsBuilt;
    if (braces != nullptr) --instruction.live;
    if (braces != nullptr && constructorOf(*braces).size() < braces->operands.size())
        instruction.flags = Instruction::kListHasCode;
    if (skip) out_.setJump(*skip, out_.here());
    return instruction.result;
}

Operand Lowerer::builtin(const Node& node) {
    if (isBuiltin(node, BuiltinId::Trap)) return trap(node);
    const Mark mark = out_.mark();
    const Node& argument = node.operands[0];
    const Node* const braces = inlineListIn(argument);
    if (braces == nullptr) {
        const Operand list = value(argument);
        out_.produce(mark, Op::Builtin, node, list).immediate = node.immediate;
        return out_.last().result;
    }

    listHidden(argument);
    const std::span<const Node> tokens = constructorOf(*braces);
    if (isBuiltin(node, BuiltinId::Top) && tokens.size() == 1 && tokens[0].operands[1].opcode == Opcode::Args) {
        return out_.produce(mark, Op::ArgumentCount, node).result;
    }
    // No built-in can see the list itself, so its hidden members go to one that is never built.
    out_.block().lists.emplace_back();
    const std::optional<std::uint32_t> outerList = std::exchange(list_, out_.block().lists.size() - 1);
    const Node* const outerSentence = out_.sentence;
    std::vector<Operand> operands;
    for (std::uint32_t index = 0; index < tokens.size(); ++index) {
        const Node& token = tokens[index];
        out_.sentence = &token;
        const bool effectsFollow = std::ranges::any_of(tokens.subspan(index + 1), itemHasEffects);
        operands.push_back(flagsOf(token) == kTypeToken ? item(token) : hold(token, 1, Use::Reference, effectsFollow));
    }
    list_ = outerList;
    out_.sentence = outerSentence;

    std::vector<Operand>& lists = out_.block().operandLists;
    Instruction& instruction = out_.produce(mark, Op::Builtin, node);
    instruction.immediate = node.immediate;
    instruction.hint = static_cast<std::uint32_t>(lists.size());
    instruction.count = static_cast<std::uint32_t>(operands.size());
    lists.insert(lists.end(), operands.begin(), operands.end());
    return instruction.result;
}

}  // namespace menagerie::yazoo
