#include "exporter/symbolic_core.hpp"

#include <utility>

#include "beast/footprint.hpp"
#include "exporter/runtime.hpp"

namespace menagerie::exporter {
namespace {

constexpr int kLongestKnownChain = 8;

Expression wordOf(std::int64_t number) { return constant(static_cast<std::int32_t>(number)); }

/// The positions in `tracked` of these variables.
std::pair<std::size_t, std::size_t> positionsOf(const std::vector<std::int32_t>& tracked, Range indices) {
    return {std::ranges::lower_bound(tracked, indices.low) - tracked.begin(),
            std::ranges::upper_bound(tracked, indices.high) - tracked.begin()};
}

}  // namespace

Term Term::apply(Op op, const Term& left, const Term& right) {
    const Range first = left.value.range;
    const Range second = right.value.range;
    const bool mayOverflow = (op == Op::Add && !(first + second).fits()) ||
                             (op == Op::Subtract && !(first - second).fits()) ||
                             (op == Op::Multiply && !(first * second).fits()) || (op == Op::Divide && second.has(0)) ||
                             ((op == Op::Remainder || op == Op::Divide) && first.has(kLeast) && second.has(-1));
    return {make(op, {left.code, right.code}, 0, mayOverflow), left.reasoner->apply(op, left.value, right.value),
            left.reasoner};
}

std::optional<std::int32_t> Term::known() const {
    return value.range.isSingle() ? std::optional(static_cast<std::int32_t>(value.range.low)) : std::nullopt;
}

Term isGreater(const Term& left, const Term& right) {
    Term test = Term::apply(Op::Greater, left, right);
    // The effects turn `a < b` round. What was read first goes first again.
    if (left.code->op == Op::Variable && right.code->op == Op::Variable && right.code->number < left.code->number) {
        test.code = make(Op::Less, {right.code, left.code});
    }
    return test;
}

Term choose(const Term& condition, const Term& whenTrue, const Term& whenFalse) {
    const auto tests = [&](const Term& left, const Term& right) {
        return same(condition.code, make(Op::Greater, {left.code, right.code}));
    };
    if (tests(whenTrue, whenFalse)) return Term::apply(Op::Maximum, whenTrue, whenFalse);
    if (tests(whenFalse, whenTrue)) return Term::apply(Op::Minimum, whenFalse, whenTrue);
    if (const auto holds = condition.known()) return *holds != 0 ? whenTrue : whenFalse;
    return {make(Op::Choose, {condition.code, whenTrue.code, whenFalse.code}),
            condition.reasoner->unknown(whenTrue.value.range | whenFalse.value.range), condition.reasoner};
}

Term lowByte(const Term& word) {
    constexpr Range kBytes{-128, 127};
    if (kBytes.covers(word.value.range)) return word;
    return {make(Op::LowByte, {word.code}), word.reasoner->unknown(kBytes), word.reasoner};
}

SymbolicCore::SymbolicCore(Setting& setting, Point point, Knowledge knowledge)
    : setting_(setting), point_(std::move(point)), knowledge_(std::move(knowledge)), reasoner_(knowledge_) {}

void SymbolicCore::begin(const beast::Instruction& instruction, std::int32_t address) {
    instruction_ = instruction;
    point_.address = address;
    temporaries_ = 0;
    checked_.clear();
}

Term SymbolicCore::constant(std::int32_t number) {
    Term term{exporter::constant(number), reasoner_.unknown(only(number)), &reasoner_};
    if (!setting_.trustsAims) return term;
    // The address of a list is that of its length, just before the items.
    for (const std::int64_t index : {std::int64_t{number}, std::int64_t{number} + 1}) {
        const auto region = setting_.survey.regionOf(index);
        if (term.value.aim == kNoAim && region && setting_.survey.regions[*region].isArray) {
            term.value.aim = static_cast<std::int32_t>(*region);
        }
    }
    return term;
}

SymbolicCore::Operand SymbolicCore::at(beast::Reference base, const Term& offset) {
    return {constant(base.index) + offset, base.follow};
}

Term SymbolicCore::read(const Operand& operand) {
    const Target target = resolve(operand);
    const Term& index = target.operand.index;
    // Reading an input marks it as read, which matters only to a program that asks.
    const bool isPlain = target.isCertain && !(setting_.polls && (target.kinds & kInput) != 0);
    Term word = hold(isPlain ? cellOf(index) : call(Service::Load, {index.code, wordOf(target.operand.follow)}));
    if (target.isCertain) word.value = valueIn(index.value.range);
    return word;
}

void SymbolicCore::write(const Operand& operand, const Term& word) {
    const Target target = resolve(operand);
    if (hasEnded_) return;
    const Term& index = target.operand.index;
    Value value = word.value;
    applyChecks(value);
    if (target.kinds != kLink) value.aim = kNoAim;
    if (target.isCertain) {
        emit(assign(cellOf(index), word.code));
    } else {
        emit(perform(Service::Store, {index.code, wordOf(target.operand.follow), word.code}));
    }
    noteWrite(target.operand.follow && (target.kinds & kLink) != 0 ? Range{} : index.value.range, value);
    const auto written = index.known();
    if (target.isCertain && written && word.known() &&
        std::ranges::binary_search(setting_.survey.jumpHolders, *written)) {
        point_.returns[*written] = *word.known();
    }
}

void SymbolicCore::faultIfZero(const Term& word, beast::Fault fault) {
    const Term isZero = isEqual(word, constant(0));
    if (isZero.known() == 0) return;
    if (!reasoner_.assume(knowledge_, isZero.value, only(0))) return end(faultWith(fault));
    emit(when(isZero.code, {faultWith(fault)}));
    checked_.push_back(word.value);
    checked_.back().range = word.value.range.without(only(0));
}

void SymbolicCore::jump(const Term& address) {
    if (hasEnded_) return;
    if (setting_.insight == Insight::None) return end(assign(variable(kNextPlace), address.code));
    hasEnded_ = true;
    block_.isLost = !address.known();
    if (block_.isLost) return;
    Point next{*address.known(), false, std::move(point_.returns)};
    if (const beast::Footprint footprint = footprintOf(instruction_); footprint.jumps && !footprint.target) {
        next.returns.erase(footprint.uses().back().variable.index);
    }
    leave(std::move(next), std::move(knowledge_));
}

void SymbolicCore::jumpIf(const Term& condition, const std::function<Term()>& address) {
    if (hasEnded_) return;
    if (std::exchange(point_.isTaken, false)) return jump(address());
    const Point onward{instruction_.next, false, point_.returns};
    if (setting_.insight == Insight::None) {
        // The address is read only if the jump is taken.
        Statements before = std::exchange(block_.statements, {});
        jump(address());
        Statements taken = std::exchange(block_.statements, std::move(before));
        block_.statements.push_back(
            when(condition.code, std::move(taken), {assign(variable(kNextPlace), wordOf(onward.address))}));
        return;
    }
    const auto target = footprintOf(instruction_).target;
    const Point taken{target.value_or(point_.address), !target, point_.returns};
    for (const std::int32_t outcome : {1, 0}) {
        Knowledge knowledge = knowledge_;
        if (reasoner_.assume(knowledge, condition.value, only(outcome))) {
            leave(outcome == 1 ? taken : onward, std::move(knowledge));
        }
    }
    // With no way on, the block turns out to be unreachable.
    if (block_.exits.empty()) emit(returning(wordOf(0)));
    if (block_.exits.size() == 2) block_.condition = condition.code;
    hasEnded_ = true;
}

SymbolicCore::Target SymbolicCore::resolve(Operand operand) {
    for (int hops = 0; hops < kLongestKnownChain && !hasEnded_; ++hops) {
        Term& index = operand.index;
        applyChecks(index.value);
        trustAim(index);
        const Range declared = declaredPart(index.value.range);
        const std::int32_t kinds = declared.isEmpty() ? kAbsent : kindsIn(declared);
        const bool leadsOn = operand.follow && (kinds & kLink) != 0;
        const bool isOneLink = kinds == kLink && declared.isSingle();
        if (!declared.isEmpty() &&
            ((kinds & kAbsent) != 0 || !setting_.survey.isUniform(declared) || (leadsOn && !isOneLink))) {
            return {operand, kinds};
        }
        index = require(index, declared, beast::Fault::UndeclaredVariable);
        if (!leadsOn) return {operand, kinds, !hasEnded_};
        index = {cellOf(index), valueIn(declared), &reasoner_};
    }
    return {operand};
}

void SymbolicCore::applyChecks(Value& value) const {
    for (const Value& checked : checked_) {
        Value narrowed = value;
        narrowed.learnFrom(checked);
        if (!narrowed.range.isEmpty()) value = narrowed;
    }
}

void SymbolicCore::trustAim(Term& index) {
    if (index.value.aim == kNoAim || index.value.range.isSingle()) return;
    const Range within = index.value.range & setting_.survey.regions[index.value.aim].cells;
    if (within.isEmpty()) return;
    index.value.range = within;
    checked_.push_back(index.value);
}

Term SymbolicCore::hold(Expression code, Range range) {
    const Expression temporary = variable(temporaries_++ % kTemporaries);
    emit(assign(temporary, std::move(code)));
    return {temporary, reasoner_.unknown(range), &reasoner_};
}

Term SymbolicCore::require(Term word, Range range, beast::Fault fault) {
    const Range possible = word.value.range;
    if (range.covers(possible)) return word;
    const Statement failure = faultWith(fault, word.known() ? wordOf(possible.low) : word.code);
    if (!reasoner_.assume(knowledge_, word.value, range)) {
        end(failure);
        return word;
    }
    const Expression isBelow = possible.low < range.low ? make(Op::Less, {word.code, wordOf(range.low)}) : wordOf(0);
    const Expression isAbove =
        possible.high > range.high ? make(Op::Greater, {word.code, wordOf(range.high)}) : wordOf(0);
    emit(when(make(Op::Either, {isBelow, isAbove}), {failure}));
    word.value.range = possible & range;
    checked_.push_back(word.value);
    return word;
}

void SymbolicCore::emit(Statement statement) {
    if (!hasEnded_) block_.statements.push_back(std::move(statement));
}

void SymbolicCore::end(Statement statement) {
    emit(std::move(statement));
    hasEnded_ = true;
}

void SymbolicCore::noteWrite(Range indices, const Value& value) {
    if (knowledge_.values.empty()) return;
    const auto [first, last] = positionsOf(setting_.survey.tracked, indices);
    for (std::size_t position = first; position < last; ++position) {
        Value& held = knowledge_.values[position];
        held = indices.isSingle() ? value : reasoner_.unknown(held.range | value.range);
    }
    point_.returns.erase(point_.returns.lower_bound(static_cast<std::int32_t>(indices.low)),
                         point_.returns.upper_bound(static_cast<std::int32_t>(indices.high)));
    setting_.work += last - first;
}

Value SymbolicCore::valueIn(Range indices) {
    const auto [first, last] = positionsOf(setting_.survey.tracked, indices);
    return indices.isSingle() && first < last ? knowledge_.values[first] : reasoner_.unknown();
}

std::int32_t SymbolicCore::kindsIn(Range indices) {
    std::int32_t kinds = 0;
    knowledge_.kinds->forEach(indices, [&](Range /*run*/, std::int32_t kind) {
        kinds |= kind;
        ++setting_.work;
    });
    return kinds;
}

Range SymbolicCore::countOfKind(std::int32_t kind) {
    Range count = only(0);
    knowledge_.kinds->forEach({}, [&](Range run, std::int32_t kinds) {
        count = count + Range{kinds == kind ? run.count() : 0, (kinds & kind) != 0 ? run.count() : 0};
        ++setting_.work;
    });
    return count & Range{};
}

Range SymbolicCore::declaredPart(Range indices) {
    Range declared{kGreatest, kLeast};
    knowledge_.kinds->forEach(indices, [&](Range run, std::int32_t kind) {
        if (kind != kAbsent) declared = declared | run;
    });
    return declared;
}

Expression SymbolicCore::cellOf(const Term& index) {
    const Range range = index.value.range;
    // A push looks like one even where the size of the stack is known.
    const auto region = setting_.survey.regionOf(range.low);
    const bool keepsCode = !constantOf(index.code) && region && setting_.survey.regions[*region].isArray &&
                           footprintOf(instruction_).usesStack;
    if (!range.isSingle()) setting_.indexed.set(range, 1);
    return make(Op::Cell, {range.isSingle() && !keepsCode ? wordOf(range.low) : index.code},
                static_cast<std::int32_t>(range.low));
}

void SymbolicCore::setKind(std::int32_t index, std::int32_t kinds) { change(knowledge_.kinds, only(index), kinds); }

void SymbolicCore::setStrings(Range indices, std::int32_t text) { change(knowledge_.strings, indices, text); }

void SymbolicCore::change(std::shared_ptr<RunMap>& map, Range indices, std::int32_t value) {
    if (hasEnded_ || setting_.insight != Insight::Full) return;
    if (map.use_count() > 1) {
        map = std::make_shared<RunMap>(*map);
        setting_.work += kWorkPerRun * map->runCount();
    }
    map->set(indices, value);
}

void SymbolicCore::leave(Point point, Knowledge knowledge) {
    if (!beast::contains(setting_.image.code, point.address)) point = {Point::kEnd};
    block_.exits.push_back({std::move(point), std::move(knowledge)});
}

}  // namespace menagerie::exporter
