#include <algorithm>
#include <unordered_map>
#include <utility>

#include "yazoo/lower/analysis.hpp"
#include "yazoo/lower/lowerer.hpp"
#include "yazoo/objects/number.hpp"

namespace menagerie::yazoo {
namespace {

bool isJump(const Node& node) { return node.opcode >= Opcode::Jump && node.opcode <= Opcode::JumpIfFalse; }

/// What makes each comparison true. For logic, bit `2 * left + right`.
std::uint8_t outcomesOf(Opcode opcode) {
    switch (opcode) {
        case Opcode::Equal:
        case Opcode::SameStorage: return kEqual;
        case Opcode::Greater: return kGreater;
        case Opcode::GreaterOrEqual: return kGreater | kEqual;
        case Opcode::Less: return kLess;
        case Opcode::LessOrEqual: return kLess | kEqual;
        case Opcode::And: return 0b1000;
        case Opcode::Or: return 0b1110;
        case Opcode::Xor: return 0b0110;
        default: return kNotEqual;
    }
}

}  // namespace

Lowerer::Lowerer(Braces& braces, std::size_t number)
    : braces_(braces), number_(number), context_(braces.script.context), out_(braces, number) {}

std::unique_ptr<Block> Lowerer::lower() {
    const std::span<const Node> own = braces_.sentencesOf(number_);
    const auto leavesBlock = [&](const Node& node) {
        return isJump(node) && (node.immediate < own.front().word || node.immediate > own.back().end);
    };
    out_.sentence = &own.front();
    if (braces_.script.native) {
        out_.emit(Op::Return, own.front(), out_.produce({}, Op::Native, own.front()).result);
        out_.release({});
    } else if (std::ranges::any_of(own, leavesBlock)) {
        // Only hand-written bytecode jumps past a code marker.
        lowerSentences(braces_.node, braces_.node.operands, &own.front());
    } else {
        lowerSentences(braces_.node, own, nullptr);
    }
    out_.emit(Op::End, own.back());
    out_.emit(Op::Return, own.back(), out_.constant(Value::ofVoid()));  // For `throw(46)` to go to.
    return out_.finish();
}

void Lowerer::lowerSentences(const Node& braces, std::span<const Node> sentences, const Node* entry) {
    std::unordered_map<Word, std::uint32_t> starts;
    std::vector<std::pair<std::uint32_t, Word>> jumps;
    if (entry != nullptr) {
        jumps.emplace_back(out_.here(), entry->word);
        out_.emit(Op::Jump, braces);
    }
    const Node* const enclosing = out_.sentence;
    for (const Node& sentence : sentences) {
        out_.sentence = &sentence;
        starts[sentence.word] = out_.here();
        traceSentence(sentence);
        if (!isJump(sentence)) {
            lowerSentence(sentence);
            continue;
        }
        const bool backward = sentence.immediate <= sentence.word;
        if (sentence.opcode != Opcode::Jump) {
            // Only `Loop` goes backward, so that there is one place to count steps and to poll.
            const bool negate = (sentence.opcode == Opcode::JumpIfFalse) != backward;
            jumps.emplace_back(jumpIf(sentence.operands[0], negate), backward ? sentence.end : sentence.immediate);
            if (!backward) continue;
        }
        jumps.emplace_back(out_.here(), sentence.immediate);
        out_.emit(backward ? Op::Loop : Op::Jump, sentence);
    }
    if (!sentences.empty()) starts[sentences.back().end] = out_.here();
    for (const auto& [from, word] : jumps) out_.setJump(from, starts.at(word));
    if (trapDepth_ > 0) out_.sentence = enclosing;
}

void Lowerer::traceSentence(const Node& sentence) {
    if (context_.traces && !braces_.script.isInternal && sentence.opcode != Opcode::CodeMarker)
        out_.emit(Op::Trace, sentence);
}

void Lowerer::lowerSentence(const Node& sentence) {
    const Mark mark = out_.mark();
    switch (sentence.opcode) {
        case Opcode::CodeMarker:
            if (trapDepth_ == 0) out_.emit(Op::End, sentence);
            break;
        case Opcode::Return:
            if (trapDepth_ == 0) {
                out_.emit(Op::Return, sentence, value(sentence.operands[0]));
            } else {
                pushValue(sentence.operands[0]);
                out_.emit(Op::Fail, sentence).immediate = static_cast<Word>(ErrorCode::ReturnFlag);
            }
            break;
        case Opcode::Exit:
            out_.emit(Op::Fail, sentence).immediate = static_cast<Word>(ErrorCode::FinishedSignal);
            break;
        case Opcode::Remove: out_.emit(Op::Remove, sentence, place(sentence.operands[0])); break;
        case Opcode::Delete: out_.emit(Op::Delete, sentence, place(sentence.operands[0])); break;
        case Opcode::Define: define(sentence, Want::Nothing); break;
        case Opcode::ForcedEquate: assign(sentence, Want::Nothing); break;
        case Opcode::Resize:
        case Opcode::InsertAt:
        case Opcode::InsertAfter: place(sentence); break;
        default: pushValue(sentence);
    }
    out_.release(mark);
}

Operand Lowerer::condition(const Node& node, bool negate) {
    if (node.opcode == Opcode::Not) return condition(node.operands[0], !negate);
    if (node.opcode >= Opcode::And && node.opcode <= Opcode::Xor) {
        const Mark mark = out_.mark();
        const Operand left = condition(node.operands[0], false);
        const Operand right = condition(node.operands[1], false);
        out_.produce(mark, Op::Logic, node, left, right);
    } else if (node.opcode == Opcode::Equal || node.opcode == Opcode::NotEqual) {
        binary(Op::Equal, node, Use::Equality);
    } else if (node.opcode == Opcode::SameStorage || node.opcode == Opcode::DifferentStorage) {
        binary(Op::Same, node, Use::Reference);
    } else {
        binary(Op::Compare, node, Use::Number);
    }
    out_.last().detail = outcomesOf(node.opcode) ^ (negate ? kAnyOrdering : 0);
    return out_.last().result;
}

std::uint32_t Lowerer::jumpIf(const Node& node, bool negate) {
    const Mark mark = out_.mark();
    condition(node, negate);
    out_.last().result = kNoOperand;
    out_.release(mark);
    return out_.here() - 1;
}

Operand Lowerer::trap(const Node& node) {
    const Mark mark = out_.mark();
    const Node& argument = node.operands[0];
    const Node* const braces = wrappedBraces(argument, kHiddenTrapCode);
    if (braces != nullptr) listHidden(argument);
    const std::uint32_t begin = out_.here();
    out_.emit(Op::TrapBegin, node);
    ++trapDepth_;
    if (braces != nullptr) {
        lowerSentences(*braces, braces->operands, nullptr);
    } else {
        const Operand code = pushValue(argument);
        out_.emit(Op::RunInCaller, node, code);
        out_.last().result = out_.push();
        out_.release(mark);
    }
    --trapDepth_;
    out_.setJump(begin, out_.here());
    return out_.produce(mark, Op::TrapEnd, node).result;
}

}  // namespace menagerie::yazoo
