#include "yazoo/interp/routine.hpp"

#include <array>

namespace menagerie::yazoo {
namespace {

template <typename Left, typename Right>
constexpr bool kAreIntegers = std::is_integral_v<Left>&& std::is_integral_v<Right>;

template <Arithmetic kOperation, Sink kSink>
struct Calculation {
    static Pause run(auto at) {
        return at.withNumbers([&]<typename Left, typename Right>(Left left, Right right) {
            const auto first = static_cast<double>(left);
            const auto second = static_cast<double>(right);
            if constexpr (kOperation == Arithmetic::Divide) {
                return right == 0 ? at.miss() : at.template yield<kSink>(first / second);
            } else if constexpr (kOperation == Arithmetic::Power) {
                return at.template yield<kSink>(power(first, second));
            } else if constexpr (kAreIntegers<Left, Right>) {
                std::int64_t exact = 0;
                if (!fast::integerResult<kOperation>(left, right, exact)) [[unlikely]]
                    return at.miss();
                return at.template yield<kSink>(exact);
            } else if constexpr (kOperation == Arithmetic::Modulo) {
                std::int64_t exact = 0;
                const bool isUsual = std::fabs(first) < 0x1p63 && std::fabs(second) < 0x1p63 &&
                                     fast::integerResult<kOperation>(static_cast<std::int64_t>(left),
                                                                     static_cast<std::int64_t>(right), exact);
                return isUsual ? at.template yield<kSink>(exact) : at.miss();
            } else {
                return at.template yield<kSink>(kOperation == Arithmetic::Add        ? first + second
                                                : kOperation == Arithmetic::Subtract ? first - second
                                                                                     : first * second);
            }
        });
    }
};

/// A condition without a result has the sink `Target`, which is its jump.
template <Sink kSink>
Pause conclude(const auto& at, unsigned outcome) {
    const bool holds = (at.ip->detail & outcome) != 0;
    if constexpr (kSink != Sink::Target) return at.template yield<kSink>(std::int64_t{holds ? 1 : 0});
    if (!holds) return at.next();
    // A real branch: as a conditional move, it would make the next routine wait for the comparison.
    asm volatile("");
    return at.jump();
}

template <Sink kSink, typename Number>
Pause concludeFrom(const auto& at, Number left, Number right) {
    if (left < right) return conclude<kSink>(at, kLess);
    if (left > right) return conclude<kSink>(at, kGreater);
    return conclude<kSink>(at, left == right ? kEqual : kUnordered);
}

template <Sink kSink>
struct Comparing {
    static Pause run(auto at) {
        return at.withNumbers([&]<typename Left, typename Right>(Left left, Right right) {
            return concludeFrom<kSink, std::common_type_t<Left, Right>>(at, left, right);
        });
    }
};

template <Sink kSink>
struct Equating {
    template <Side kSide, typename Carried>
    static Pause run(Cursor<kSide, Carried> at) {
        if (kSide != Side::None || at.a().kind != Kind::String) return Comparing<kSink>::run(at);
        return ofTexts(at.ip, at.frame, at.machine);
    }

    [[gnu::noinline, gnu::flatten]] static Pause ofTexts(Instruction* ip, Frame* frame, Machine* machine) {
        const Cursor<> at{ip, frame, machine};
        if (at.b().kind != Kind::String) return at.miss();
        return conclude<kSink>(at, haveSameBytes(at.a().read<Text*>(), at.b().read<Text*>()) ? kEqual : kUnordered);
    }
};

template <Sink kSink>
struct SameStorage {
    static Pause run(auto at) {
        const unsigned outcome = fast::same(at.a(), at.b());
        return outcome == 0 ? at.miss() : conclude<kSink>(at, outcome);
    }
};

template <Sink kSink>
struct Combining {
    static Pause run(auto at) {
        return at.template withNumber<Side::B>(
            [&](auto right) { return conclude<kSink>(at, 1U << (2 * at.a().integer + static_cast<int>(right))); });
    }
};

/// The step of a `for` and its jump back. With `kTests`, also the comparison of the counter that it jumps to.
template <bool kTests>
struct Counting {
    static Instruction* testOf(Instruction& step) {
        return reinterpret_cast<Instruction*>(reinterpret_cast<std::byte*>(&step) + step.immediate);
    }

    static Pause run(Cursor<> at) {
        const Value& counter = at.a();
        const Value& step = at.b();
        std::int64_t next = 0;
        if (!counter.is(Form::Element, Kind::Slong) || (counter.flags & at.ip->count) != at.ip->count ||
            step.kind != Kind::Slong ||
            __builtin_add_overflow(counter.read<std::int64_t>(), step.read<std::int64_t>(), &next) || !at.mayStep() ||
            at.ip->loop->countdown <= 1) [[unlikely]] {
            return Routines<Calculation<Arithmetic::Add, Sink::Target>>::plain(at.ip, at.frame, at.machine);
        }
        --at.ip->loop->countdown;
        --at.machine->stepsLeft;
        counter.write(next);
        at.ip = testOf(*at.ip);
        if (!kTests || at.b().kind != Kind::Slong) return at.goTo(at.ip);
        return concludeFrom<Sink::Target>(at, next, at.b().read<std::int64_t>());
    }
};

template <Sink kSink>
struct Reading {
    static Pause run(auto at) {
        return at.template withNumber<Side::A>([&](auto number) { return at.template yield<kSink>(number); });
    }
};

struct Assigning {
    template <Side kSide, typename Carried>
    static Pause run(Cursor<kSide, Carried> at) {
        if (kSide == Side::None && at.b().kind == Kind::String && at.a().is(Form::Element, Kind::String)) {
            at.a().write(at.b().template read<Text*>());
            return at.next();
        }
        return at.template withNumber<Side::B>([&](auto number) { return at.store(at.a(), number); });
    }
};

struct CallingBuiltin {
    static Pause run(Cursor<> at) {
        at.frame->ip = at.ip;
        return at.nextIf(runsQuickly(*at.ip, *at.frame, at.machine->environment));
    }

    [[gnu::noinline]] static bool runsQuickly(Instruction& call, Frame& frame, Environment& environment) {
        if (call.a != kNoOperand || call.count > fast::kMostFastArguments) return false;
        std::array<const Value*, fast::kMostFastArguments> arguments{};
        const Operand* const operands = call.block->operandLists.data() + call.hint;
        for (std::uint32_t index = 0; index < call.count; ++index) arguments[index] = &frame.reg(operands[index]);
        return fast::builtin(environment, call, arguments.data(), frame.reg(call.result));
    }
};

template <Sink kSink>
struct Top {
    static Pause run(Cursor<> at) {
        Span array;
        if (!fast::asComposite(at.frame->reg(at.ip->block->operandLists[at.ip->hint]), array) ||
            array.variable->shape->layout == ArrayLayout::None)
            return at.miss();
        at.ip->shape = array.variable->shape;
        const std::int64_t top = array.variable->slots[0].indices();
        at.machine->environment.setInteger(RegisterId::Slong, top);
        return at.yield<kSink>(top);
    }
};

template <Sink kSink>
struct Mathematics {
    static Pause run(Cursor<> at) {
        const Value& argument = at.frame->reg(at.ip->block->operandLists[at.ip->hint]);
        const bool isReal = argument.kind == Kind::Double;
        if (!isReal && argument.kind != Kind::Slong)
            return Routines<CallingBuiltin>::plain(at.ip, at.frame, at.machine);
        const double number = isReal ? argument.read<double>() : static_cast<double>(argument.read<std::int64_t>());
        const double result = mathFunction(static_cast<BuiltinId>(at.ip->immediate))(number);
        at.machine->environment.setReal(result);
        return at.yield<kSink>(result);
    }
};

template <Arithmetic kOperation>
void installCalculation(Instruction& instruction, const Wiring& wiring) {
    withSink<Sink::Register, Sink::Target, Sink::Number>(wiring.sink, [&](auto sink) {
        Routines<Calculation<kOperation, sink>>::template install<Side::A, Side::B>(instruction, wiring.side);
    });
}

template <template <Sink> typename Step, Side... kSides>
void installCondition(Instruction& instruction, const Wiring& wiring) {
    withSink<Sink::Register, Sink::Target, Sink::Number>(
        instruction.result == kNoOperand ? Sink::Target : wiring.sink,
        [&](auto sink) { Routines<Step<sink>>::template install<kSides...>(instruction, wiring.side); });
}

template <template <Sink> typename Step, Side... kSides>
void installYielding(Instruction& instruction, const Wiring& wiring) {
    withSink<Sink::Register, Sink::Number>(
        wiring.sink, [&](auto sink) { Routines<Step<sink>>::template install<kSides...>(instruction, wiring.side); });
}

void installCounting(Instruction& step) {
    const Instruction& test = *Counting<true>::testOf(step);
    const bool testsCounter = test.op == Op::Compare && test.result == kNoOperand && test.a == step.a;
    step.routine = testsCounter ? Routines<Counting<true>>::plain : Routines<Counting<false>>::plain;
}

void installBuiltin(Instruction& instruction, const Wiring& wiring) {
    const auto id = static_cast<BuiltinId>(instruction.immediate);
    Routines<CallingBuiltin>::install(instruction);
    if (instruction.a != kNoOperand || instruction.count != 1) return;
    if (id == BuiltinId::Top) installYielding<Top>(instruction, wiring);
    if (mathFunction(id) != nullptr) installYielding<Mathematics>(instruction, wiring);
}

}  // namespace

bool chooseNumberRoutine(Instruction& instruction, const Wiring& wiring) {
    switch (plain(instruction.op)) {
        case Op::Add: installCalculation<Arithmetic::Add>(instruction, wiring); break;
        case Op::Subtract: installCalculation<Arithmetic::Subtract>(instruction, wiring); break;
        case Op::Multiply: installCalculation<Arithmetic::Multiply>(instruction, wiring); break;
        case Op::Divide: installCalculation<Arithmetic::Divide>(instruction, wiring); break;
        case Op::Power: installCalculation<Arithmetic::Power>(instruction, wiring); break;
        case Op::Modulo: installCalculation<Arithmetic::Modulo>(instruction, wiring); break;
        case Op::Compare: installCondition<Comparing, Side::A, Side::B>(instruction, wiring); break;
        case Op::Equal: installCondition<Equating, Side::A, Side::B>(instruction, wiring); break;
        case Op::Same: installCondition<SameStorage>(instruction, wiring); break;
        case Op::Logic: installCondition<Combining, Side::B>(instruction, wiring); break;
        case Op::ReadNumber:
        case Op::ReadPrimitive: installYielding<Reading, Side::A>(instruction, wiring); break;
        case Op::Assign: Routines<Assigning>::install<Side::B>(instruction, wiring.side); break;
        case Op::Builtin: installBuiltin(instruction, wiring); break;
        default: return false;
    }
    if (instruction.op == Op::AddThenLoop) installCounting(instruction);
    return true;
}

}  // namespace menagerie::yazoo
