#include <algorithm>
#include <cmath>
#include <utility>

#include "native/passes.hpp"
#include "native/simplify.hpp"
#include "native/x64/selection.hpp"

namespace menagerie::native::x64 {
namespace {

/// A hot exit with no more stores than this makes them itself instead of through a table.
constexpr std::size_t kMostInlineExitStores = 24;

__extension__ using Wide = unsigned __int128;

class Expansion {
public:
    Expansion(Function& function, const Target& target)
        : function_(function), target_(target), loopBases_(function.loops.size()) {}

    void run() {
        std::vector<ValueId> code;
        for (block_ = 0; block_ < function_.blocks.size(); ++block_) {
            blockBases_.clear();
            lastDivision_ = {};
            code.swap(function_.blocks[block_].code);
            function_.blocks[block_].code.clear();
            for (const ValueId value : code)
                if (keep(value)) function_.blocks[block_].code.push_back(value);
            expandLeave();
        }
        removeDeadCode(function_);
    }

private:
    using Bases = std::vector<std::pair<std::int64_t, ValueId>>;

    struct Division {
        ValueId dividend = 0;
        ValueId divisor = 0;
        ValueId quotient = 0;
    };

    bool keep(ValueId value) {
        const Instruction instruction = function_[value];
        if (isAccess(instruction.op)) placeBase(value);
        if (instruction.op == Op::Store) {
            const ValueId stored = recomputed(instruction.operands[2]);
            function_[value].operands[2] = stored;
        }
        if (instruction.op == Op::Call)
            for (ValueId& argument : function_.list(instruction)) argument = recomputed(argument);
        if ((instruction.op == Op::Floor || instruction.op == Op::Ceiling) && !target_.sse41) roundByCall(value);
        if ((instruction.op == Op::Divide || instruction.op == Op::Remainder) && instruction.type == Type::Integer)
            return !expandDivision(value);
        return instruction.op != Op::Assume;
    }

    ValueId emit(Op op, ValueId left, ValueId right) {
        Instruction instruction{.op = op, .operands = {function_.resolve(left), function_.resolve(right)}};
        const ValueId known = simplify(function_, instruction);
        return known != 0 ? known : function_.append(block_, instruction);
    }

    ValueId emitWith(Op op, ValueId left, std::int64_t right) { return emit(op, left, function_.integer(right)); }

    /// An address in the state is cheaper to compute again than to keep.
    ValueId recomputed(ValueId value) {
        const Instruction sum = function_[value];
        const bool isInState =
            sum.op == Op::Add && sum.operands[0] == function_.state && function_.isConstant(sum.operands[1]);
        return isInState ? function_.append(block_, sum) : value;
    }

    /// Addresses within a gigabyte of one round number share its register, which a hot loop sets up beforehand.
    void placeBase(ValueId access) {
        const Instruction base = function_[function_[access].operands[0]];
        if (base.op != Op::Constant) return;
        // A base that has only become a constant in the optimiser's last walk still has an offset beside it.
        const std::int64_t address = wrappingAdd(base.immediate, function_[access].immediate);
        if (function_[access].operands[1] == 0 && target_.reaches(address)) {
            const ValueId whole = function_.integer(address);
            function_[access].operands[0] = whole;
            function_[access].immediate = 0;
            return;
        }
        const std::int64_t anchor = wrappingAdd(address, std::int64_t{1} << 30) & ~std::int64_t{INT32_MAX};
        const Block& block = function_.blocks[block_];
        const bool hoisted = block.loop != kNoLoop && !block.cold;
        Bases& bases = hoisted ? loopBases_[block.loop] : blockBases_;
        auto found = std::ranges::find(bases, anchor, &Bases::value_type::first);
        if (found == bases.end()) {
            const BlockId home = hoisted ? function_.blocks[function_.loops[block.loop].header].dominator : block_;
            const Instruction materialize{.op = Op::Materialize, .operands = {function_.integer(anchor)}};
            found = bases.emplace(bases.end(), anchor, function_.append(home, materialize));
        }
        function_[access].operands[0] = found->second;
        function_[access].immediate = wrappingAdd(address, wrappingMultiply(anchor, -1));
    }

    void roundByCall(ValueId value) {
        double (*const down)(double) = [](double real) { return std::floor(real); };
        double (*const up)(double) = [](double real) { return std::ceil(real); };
        const Instruction old = function_[value];
        Instruction call{
            .op = Op::Call,
            .type = Type::Double,
            .operands = {function_.integer(reinterpret_cast<std::intptr_t>(old.op == Op::Floor ? down : up))},
            .immediate = std::ssize(function_.effects),
            .block = block_};
        function_.effects.push_back(kPure);
        function_.setList(call, std::span(old.operands).first(1));
        function_[value] = call;
    }

    bool expandDivision(ValueId value) {
        const Instruction division = function_[value];
        const auto [dividend, divisorId, unused] = division.operands;
        const std::int64_t divisor = function_[divisorId].immediate;
        if (!function_.isConstant(divisorId) || divisor == INT64_MIN || std::abs(divisor) < 2) return false;
        const std::int64_t magnitude = std::abs(divisor);
        if (lastDivision_.dividend != dividend || lastDivision_.divisor != divisorId)
            lastDivision_ = {dividend, divisorId, quotient(division, static_cast<std::uint64_t>(magnitude))};
        ValueId result = lastDivision_.quotient;
        if (division.op == Op::Remainder) {
            result = emit(Op::Subtract, dividend, emitWith(Op::Multiply, result, magnitude));
        } else if (divisor < 0) {
            result = emit(Op::Subtract, function_.integer(0), result);
        }
        function_.replace(value, result);
        return true;
    }

    /// Granlund and Montgomery's method: multiply by the reciprocal, rounded up, and correct a negative result.
    ValueId quotient(const Instruction& division, std::uint64_t divisor) {
        const ValueId dividend = division.operands[0];
        const int bits = static_cast<int>(std::bit_width(divisor - 1));
        if (std::has_single_bit(divisor)) {
            const ValueId sign = bits == 1 ? dividend : emitWith(Op::ShiftRightSigned, dividend, 63);
            const ValueId bias = emitWith(Op::ShiftRight, sign, 64 - bits);
            return emitWith(Op::ShiftRightSigned, emit(Op::Add, dividend, bias), bits);
        }
        const auto reciprocal = [&](int precision) {
            return static_cast<std::int64_t>((Wide{1} << precision) / divisor + 1);
        };
        const auto high = [&](std::int64_t factor) {
            return function_.append(block_, {.op = Op::MultiplyHigh,
                                             .operands = {dividend, function_.integer(factor)},
                                             .nonNegative = division.nonNegative});
        };
        ValueId floor = 0;
        if (division.small) {
            floor = emitWith(Op::ShiftRightSigned, emitWith(Op::Multiply, dividend, reciprocal(31 + bits)), 31 + bits);
        } else if (division.nonNegative) {
            floor = emitWith(Op::ShiftRight, high(reciprocal(63 + bits)), bits - 1);
        } else if (const std::int64_t shorter = reciprocal(62 + bits);
                   static_cast<Wide>(shorter) * divisor - (Wide{1} << (62 + bits)) <= Wide{1} << (bits - 1)) {
            floor = emitWith(Op::ShiftRightSigned, high(shorter), bits - 2);
        } else {
            floor = emitWith(Op::ShiftRightSigned, emit(Op::Add, high(reciprocal(63 + bits)), dividend), bits - 1);
        }
        return division.nonNegative ? floor : emit(Op::Subtract, floor, emitWith(Op::ShiftRightSigned, dividend, 63));
    }

    void expandLeave() {
        const Block& block = function_.blocks[block_];
        const Instruction leave = function_[block.terminator];
        if (leave.op != Op::Leave) return;
        const ExitPlan& exit = function_.exitOf(leave);
        if (exit.stores.size() > (block.cold ? 0 : kMostInlineExitStores)) return;
        for (const ExitStore& store : exit.stores) {
            const Type type = typeIn(store.storage);
            ValueId value = function_.constant(type, store.addend);
            if (store.operand != ExitStore::kNoOperand) {
                const ValueId operand = function_.list(leave)[store.operand];
                value = store.addend == 0 ? operand : emit(Op::Add, operand, value);
            }
            function_.append(block_, {.op = Op::Store,
                                      .type = type,
                                      .operands = {function_.state, 0, value},
                                      .immediate = store.offset,
                                      .storage = store.storage});
        }
        const ValueId code = function_.integer(exit.code);
        function_[block.terminator] = {.op = Op::Return, .operands = {code}, .block = block_};
    }

    Function& function_;
    const Target& target_;
    BlockId block_ = 0;
    Bases blockBases_;
    std::vector<Bases> loopBases_;
    Division lastDivision_;
};

}  // namespace

void expandOperations(Function& function, const Target& target) { Expansion(function, target).run(); }

}  // namespace menagerie::native::x64
