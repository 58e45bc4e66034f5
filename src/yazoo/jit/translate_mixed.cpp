#include <array>

#include "yazoo/builtins/native_function.hpp"
#include "yazoo/interp/calls.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {

Known Translator::readMixedAt(Ssa value, Group group) {
    const Ssa kind = out_.load(value, in(group, field::kValueKind));
    guard(out_.bitOr(out_.is(kind, Kind::Slong), out_.is(kind, Kind::Double)));
    return {.is = Known::Is::Borrowed,
            .kind = Kind::Slong,
            .lenderGroup = group,
            .lender = value,
            .address = out_.load(value, in(group, field::kAddress)),
            .mixedKind = kind};
}

Known Translator::certainly(Known number, Kind kind) {
    number.kind = kind;
    number.mixedKind = {};
    if (kind == Kind::Double && number.data) number.data = out_.reinterpret(number.data);
    return number;
}

std::vector<std::size_t> Translator::temporariesRead() const {
    const Instruction& now = instruction();
    std::vector<std::size_t> indices;
    if (now.op == Op::Native && current_->caller != nullptr) {
        const Activation& caller = *current_->caller;
        for (std::uint32_t index = 0; index < caller.ip->count; ++index)
            indices.push_back(indexOf(caller, caller.ip->b) + index);
    }
    // These pass their operands on as they are.
    const QuickCall* const quick = now.op == Op::Call ? quickCallOf(now) : nullptr;
    if (now.op == Op::Move || (now.op == Op::Call && (quick == nullptr || !quick->picks))) return indices;
    for (std::uint32_t index = 0; index < now.live; ++index) {
        if (current_->block->uses(now, temporary(index))) indices.push_back(current_->firstTemporary + index);
    }
    return indices;
}

bool Translator::splitByKind() {
    constexpr std::size_t kMostSplits = 3;
    const auto isUncertain = [&](const Known& known) {
        const bool isGuess = known.is == Known::Is::InFrame || known.unchecked;
        return known.mixedKind ||
               (isGuess && isMarked(kPolymorphic) && (known.kind == Kind::Slong || known.kind == Kind::Double));
    };
    std::vector<std::size_t> uncertain = temporariesRead();
    std::erase_if(uncertain, [&](std::size_t index) { return !isUncertain(state_.temporaries[index]); });
    if (uncertain.empty() || uncertain.size() > kMostSplits || isMarked(kFallsBack | kGeneral)) return false;

    const std::size_t index = uncertain[0];
    const Known original = state_.temporaries[index];
    Known number = original;
    if (original.is == Known::Is::InFrame) {
        number = readMixedAt(out_.plus(out_.state(), offsetOf(index)), kFrames);
        number.isStored = true;
    } else if (original.unchecked) {
        guard(out_.unequal(number.variable, 0));
        number.unchecked = false;
        number.mixedKind = out_.load(number.variable, field::kKind);
        guard(out_.bitOr(out_.is(number.mixedKind, Kind::Slong), out_.is(number.mixedKind, Kind::Double)));
    }

    const Instruction& now = instruction();
    const State before = state_;
    const std::array labels{out_.newLabel(), out_.newLabel()};
    out_.branch(out_.is(number.mixedKind, Kind::Slong), labels[0], labels[1]);
    for (const Kind kind : {Kind::Slong, Kind::Double}) {
        out_.bind(labels[kind == Kind::Slong ? 0 : 1]);
        state_ = before;
        exits_.clear();
        const Known certain = certainly(number, kind);
        state_.temporaries[index] = certain;
        translateStep();
        if (!out_.reachable()) continue;
        const bool isResult = now.result != kNoOperand && !now.assigns && index == indexOf(*current_, now.result);
        if (!isResult && state_.temporaries[index].agreesWith(certain)) state_.temporaries[index] = original;
        jumpTo(position() + 1);
    }
    return true;
}

}  // namespace menagerie::yazoo::jit
