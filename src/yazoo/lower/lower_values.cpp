#include <algorithm>

#include "yazoo/lower/analysis.hpp"
#include "yazoo/lower/declarations.hpp"
#include "yazoo/lower/lowerer.hpp"

namespace menagerie::yazoo {
namespace {

bool isStep(const Node& node) { return node.opcode >= Opcode::StepToMember && node.opcode <= Opcode::InsertAfter; }

bool haveSameWords(const VerifiedCode& code, const Node& left, const Node& right) {
    const std::span words(code.words);
    return std::ranges::equal(words.subspan(left.word, left.end - left.word),
                              words.subspan(right.word, right.end - right.word));
}

}  // namespace

Operand Lowerer::value(const Node& node) {
    if (const std::optional<Value> literal = literalValue(braces_.script, node)) return out_.constant(*literal);
    const Mark mark = out_.mark();
    switch (node.opcode) {
        case Opcode::SearchMember: return out_.name(node.immediate);
        case Opcode::This: return out_.produce(mark, Op::This, node).result;
        case Opcode::Args: return out_.produce(mark, Op::Args, node).result;
        case Opcode::That: return that(node);
        case Opcode::Call: return call(node);
        case Opcode::Builtin: return builtin(node);
        case Opcode::Define: return define(node, Want::Value);
        case Opcode::ForcedEquate: return assign(node, Want::Value);
        case Opcode::Append: return binary(Op::Append, node, Use::Reference).result;
        case Opcode::Substitute: return binary(Op::Substitute, node, Use::Reference).result;
        case Opcode::CodeNumber: return binary(Op::CodeNumber, node, Use::Reference).result;
        case Opcode::Block: return out_.produce(mark, Op::BlockType, node, value(node.operands[0])).result;
        case Opcode::Braces:
            out_.produce(mark, Op::Braces, node).braces = &braces_.script.braces(node, &braces_);
            return out_.last().result;
        default: break;
    }
    if (isStep(node)) return step(node, std::nullopt, Want::Value);
    return binary(static_cast<Op>(static_cast<int>(node.opcode) - static_cast<int>(Opcode::Add)), node, Use::Number)
        .result;
}

Operand Lowerer::moveToTemporary(Mark mark, Operand operand, const Node& node) {
    return BlockWriter::isFirstSince(mark, operand) ? operand : out_.produce(mark, Op::Move, node, operand).result;
}

Operand Lowerer::pushValue(const Node& node) {
    const Mark mark = out_.mark();
    return moveToTemporary(mark, value(node), node);
}

Operand Lowerer::hold(const Node& reader, std::uint32_t index, Use use, bool effectsFollow) {
    return hold(reader, index, reader.operands[index], use, effectsFollow);
}

Operand Lowerer::hold(const Node& reader, std::uint32_t index, const Node& operand, Use use, bool effectsFollow) {
    const Mark mark = out_.mark();
    const Operand held = value(operand);
    const bool isName = BlockWriter::isName(held);
    const bool isSettled = isComputed(operand) && (use != Use::Number || operand.opcode != Opcode::Builtin);
    if (isSettled || (use == Use::Reference && !isName)) return held;
    if (!effectsFollow) {
        if (isName || use == Use::Number) out_.defer(held, use == Use::Number, reader, index);
        return held;
    }
    if (use == Use::Reference) return moveToTemporary(mark, held, operand);
    Instruction& read = out_.produce(mark, use == Use::Number ? Op::ReadNumber : Op::ReadPrimitive, reader, held);
    read.detail = static_cast<std::uint8_t>(index);
    return read.result;
}

Instruction& Lowerer::binary(Op op, const Node& node, Use use) {
    const Mark mark = out_.mark();
    const Operand left = hold(node, 0, use, hasEffects(node.operands[1]));
    const Node& second = node.operands[1];
    const bool takesCodes = op == Op::Substitute && second.opcode == Opcode::Args;
    const Operand right = takesCodes ? out_.produce(out_.mark(), Op::ArgumentCodes, second).result : value(second);
    return out_.produce(mark, op, node, left, right);
}

Operand Lowerer::that(const Node& node) {
    if (that_ == kNoOperand) return out_.produce(out_.mark(), Op::That, node).result;
    return thatIsPlace_ ? out_.produce(out_.mark(), Op::Follow, node, that_).result : that_;
}

Operand Lowerer::placeOfName(const Node& name, Search how, const Node* define) {
    Instruction& instruction = out_.produce(out_.mark(), Op::PlaceName, name);
    instruction.immediate = name.immediate;
    instruction.detail = static_cast<std::uint8_t>(how);
    if (define != nullptr) instruction.flags = Instruction::kMaking;
    out_.lastOrigin().define = define;
    return instruction.result;
}

Operand Lowerer::place(const Node& node, std::optional<Making> making) {
    if (isStep(node)) return step(node, making, Want::Place);
    if (node.opcode == Opcode::Define) return define(node, Want::Place);
    if (node.opcode == Opcode::ForcedEquate) return assign(node, Want::Place);
    if (node.opcode != Opcode::SearchMember) return pushValue(node);
    if (!making) return placeOfName(node, Search::Name, nullptr);

    const bool isOwn = making->isLast || (making->onlyIndices && number_ == 0);
    const Operand result = placeOfName(node, isOwn ? Search::DefineInPlace : Search::DefineOnPath, making->define);
    if (making->isLast) out_.last().flags |= flagsOf(*making->define);
    return result;
}

Operand Lowerer::step(const Node& node, std::optional<Making> making, Want want) {
    const Mark mark = out_.mark();
    const Node& start = node.operands[0];
    const std::span<const Node> indices = std::span(node.operands).subspan(1);
    const bool indicesHaveEffects = std::ranges::any_of(indices, hasEffects);
    const bool isPlainRead = want == Want::Value;
    if (isPlainRead && node.opcode == Opcode::StepToIndex && start.opcode == Opcode::Args) {
        return out_.produce(mark, Op::Argument, node, kNoOperand, value(indices[0])).result;
    }

    const Operand base =
        making ? place(start, Making{making->define, false, making->onlyIndices && node.opcode != Opcode::StepToMember})
               : hold(node, 0, Use::Reference, indicesHaveEffects);
    Operand low = kNoOperand;
    Operand high = kNoOperand;
    const bool isInsertion = node.opcode == Opcode::InsertAt || node.opcode == Opcode::InsertAfter;
    if (indices.size() == 2 && !(isInsertion && haveSameWords(braces_.script.loaded.code, indices[0], indices[1]))) {
        low = hold(node, 1, Use::Number, hasEffects(indices[1]));
        high = value(indices[1]);
    } else if (!indices.empty()) {
        low = value(indices[0]);
    }

    Op op = Op::PlaceStep;
    if (isPlainRead && node.opcode == Opcode::StepToMember) op = Op::Member;
    if (isPlainRead && node.opcode == Opcode::StepToIndex) op = Op::Index;
    Instruction& instruction = out_.produce(mark, op, node, base, low);
    instruction.c = high;
    instruction.immediate = node.immediate;
    instruction.detail = static_cast<std::uint8_t>(node.opcode);
    if (isPlainRead) instruction.flags = Instruction::kFollows;
    if (making) {
        instruction.flags = Instruction::kMaking | (making->isLast ? flagsOf(*making->define) : 0);
        out_.lastOrigin().define = making->define;
    }
    return instruction.result;
}

}  // namespace menagerie::yazoo
