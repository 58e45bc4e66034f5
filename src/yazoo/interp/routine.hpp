#pragma once

#include <cmath>
#include <type_traits>

#include "yazoo/interp/fast_paths.hpp"

/// The interpreter is a small function, a *routine*, for each instruction. One that has done its work jumps straight to
/// the next, so that its arguments stay in machine registers. Where only the next instruction reads a result, it is
/// handed over in a machine register too, and never reaches the frame.
///
/// Those jumps are calls in tail position, so a routine must not pass the address of a local to anything that is not
/// inlined. Where the compiler may not turn them into jumps, each routine returns to the dispatch loop instead.
namespace menagerie::yazoo {

#if defined(MENAGERIE_TAIL_CALLS) && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) && \
    !defined(__SANITIZE_THREAD__)
inline constexpr bool kRoutinesJump = true;
#else
inline constexpr bool kRoutinesJump = false;
#endif

/// Why a routine has returned to the dispatch loop. It is about the instruction of the top frame.
enum class Pause : std::uint8_t {
    Resume,
    General,
    Loop,      ///< It jumps back, and there is more to do than that.
    Begin,     ///< It starts a frame in no usual way.
    Hot,       ///< It is the first of a frame that generated code may take.
    End,       ///< It ends a frame in no usual way.
    Finished,  ///< The frame that the loop was started for has returned.
};

/// The operand that the instruction before hands over.
enum class Side : std::uint8_t { None, A, B };
/// Where an instruction puts its result.
enum class Sink : std::uint8_t {
    Register,
    Target,  ///< Into what `result` stands for.
    Number,  ///< It hands over a number; anything else goes to the register.
    Object,  ///< The same for a composite.
};

/// What has been agreed between an instruction and its neighbours.
struct Wiring {
    Side side = Side::None;
    bool takesObject = false;
    Sink sink = Sink::Register;
};

/// For all that a routine itself does not do: binds names, tries the wider fast paths, or asks for the general routine.
Pause missed(Instruction* ip, Frame* frame, Machine* machine);

/// A running routine, which has operand `kSide` in hand as a `Carried`.
template <Side kSide = Side::None, typename Carried = std::int64_t>
struct Cursor {
    Instruction* ip;
    Frame* frame;
    Machine* machine;
    Carried carried{};
    Kind carriedKind = Kind::Slong;  ///< Of an integer.

    template <Side kWhich>
    [[nodiscard]] Value& reg() const {
        return frame->reg(kWhich == Side::A ? ip->a : ip->b);
    }
    [[nodiscard]] Value& a() const { return reg<Side::A>(); }
    [[nodiscard]] Value& b() const { return reg<Side::B>(); }
    [[nodiscard]] Value& result() const { return frame->reg(ip->result); }

    [[nodiscard]] Pause pause(Pause why) const {
        frame->ip = ip;
        return why;
    }
    [[nodiscard]] Pause goTo(Instruction* target) const {
        if constexpr (kRoutinesJump) return target->routine(target, frame, machine);
        frame->ip = target;
        return Pause::Resume;
    }
    [[nodiscard]] Pause next() const { return goTo(ip + 1); }
    [[nodiscard]] Pause jump() const { return goTo(ip + ip->jump); }
    [[nodiscard]] Pause nextIf(bool done) const { return done ? next() : miss(); }

    /// Gives up, with nothing changed.
    [[nodiscard]] Pause miss() const {
        if constexpr (std::is_same_v<Carried, Span>) {
            reg<kSide>().variable = carried.variable;
            reg<kSide>().setTag(Form::Element, Kind::Composite, carried.offset);
        } else if constexpr (kSide != Side::None) {
            reg<kSide>().hold(std::is_same_v<Carried, double> ? Kind::Double : carriedKind,
                              std::bit_cast<std::int64_t>(carried));
        }
        return missed(ip, frame, machine);
    }

    /// Whether a call or a backward jump needs no more than counting. Every 256th is left to the dispatch loop, which
    /// would empty the C stack if a compiler had left one of the jumps a call.
    [[nodiscard]] bool mayStep() const {
        return static_cast<std::uint8_t>(machine->stepsLeft) != 0 && !machine->signal.raised();
    }

    /// Goes on with `use(number)`, for an `int64_t` or a `double`. `Likely` is the one to try first.
    template <typename Likely = std::int64_t, typename Use>
    [[nodiscard]] Pause withNumberIn(const Value& value, Use use) const {
        constexpr bool kRealFirst = std::is_same_v<Likely, double>;
        if (kRealFirst && value.kind == Kind::Double) [[likely]]
            return use(value.read<double>());
        std::int64_t integer = 0;
        if (value.kind == Kind::Slong) [[likely]] {
            integer = value.read<std::int64_t>();
        } else if (!kRealFirst && value.kind == Kind::Double) [[likely]] {
            return use(value.read<double>());
        } else if (value.kind == Kind::Ubyte) {
            integer = value.read<std::uint8_t>();
        } else {
            return miss();
        }
        return use(integer);
    }
    template <Side kWhich, typename Likely = std::int64_t, typename Use>
    [[nodiscard]] Pause withNumber(Use use) const {
        if constexpr (kWhich == kSide) {
            return use(carried);
        } else {
            return withNumberIn<Likely>(reg<kWhich>(), use);
        }
    }
    template <typename Use>
    [[nodiscard]] Pause withNumbers(Use use) const {
        return withNumber<Side::A, Carried>([&](auto left) {
            return withNumber<Side::B, decltype(left)>([&](auto right) { return use(left, right); });
        });
    }

    /// Operand `a`, if it is one instance of a composite.
    [[nodiscard]] bool readObject(Span& object) const {
        if constexpr (std::is_same_v<Carried, Span>) {
            object = carried;
            return true;
        } else {
            return fast::asComposite(a(), object);
        }
    }

    template <typename Number>
    [[nodiscard]] Pause store(const Value& target, Number number) const {
        constexpr bool kIsReal = std::is_same_v<Number, double>;
        if (target.is(Form::Element, kIsReal ? Kind::Double : Kind::Slong)) [[likely]] {
            target.write(number);
        } else if (!kIsReal && target.is(Form::Element, Kind::Double)) {
            target.write(static_cast<double>(number));
        } else if (kIsReal && target.is(Form::Element, Kind::Slong) && std::fabs(number) < 0x1p63) {
            target.write(static_cast<std::int64_t>(number));
        } else if (!kIsReal && target.is(Form::Element, Kind::Ubyte) && number >= 0 && number <= UINT8_MAX) {
            target.write(static_cast<std::uint8_t>(number));
        } else {
            return miss();
        }
        return next();
    }

    template <Sink kSink, typename Number>
    [[nodiscard]] Pause yield(Number number, Kind integerKind = Kind::Slong) const {
        constexpr bool kIsReal = std::is_same_v<Number, double>;
        if constexpr (kSink == Sink::Target) {
            return store(result(), number);
        } else if constexpr (kSink == Sink::Number && kIsReal) {
            return ip[1].afterReal(ip + 1, frame, machine, number);
        } else if constexpr (kSink == Sink::Number) {
            return ip[1].afterInteger(ip + 1, frame, machine, number, integerKind);
        } else {
            result().hold(kIsReal ? Kind::Double : Kind::Slong, std::bit_cast<std::int64_t>(number));
            return next();
        }
    }

    template <Sink kSink>
    [[nodiscard]] Pause yieldElement(Variable* column, std::uint32_t instance, Kind kind) const {
        ip->seen = kind;
        if constexpr (kSink == Sink::Number) {
            if (kind == Kind::Double) return yield<kSink>(reinterpret_cast<const double*>(column->data)[instance]);
            if (kind == Kind::Slong) [[likely]]
                return yield<kSink>(reinterpret_cast<const std::int64_t*>(column->data)[instance]);
            if (kind == Kind::Ubyte) return yield<kSink>(static_cast<std::int64_t>(column->data[instance]), kind);
        }
        if (kSink == Sink::Object && kind == Kind::Composite) [[likely]]
            return ip[1].afterObject(ip + 1, frame, machine, column, instance);
        result().pointAt(column, instance);
        return next();
    }
};

/// The routines of a `Step`, which is a class with a static `run(cursor)`.
template <typename Step>
struct Routines {
    [[gnu::flatten]] static Pause plain(Instruction* ip, Frame* frame, Machine* machine) {
        return Step::run(Cursor<>{ip, frame, machine});
    }
    template <Side kSide>
    [[gnu::flatten]] static Pause afterInteger(Instruction* ip, Frame* frame, Machine* machine, std::int64_t number,
                                               Kind kind) {
        return Step::run(Cursor<kSide, std::int64_t>{ip, frame, machine, number, kind});
    }
    template <Side kSide>
    [[gnu::flatten]] static Pause afterReal(Instruction* ip, Frame* frame, Machine* machine, double number) {
        return Step::run(Cursor<kSide, double>{ip, frame, machine, number});
    }
    [[gnu::flatten]] static Pause afterObject(Instruction* ip, Frame* frame, Machine* machine, Variable* object,
                                              std::uint32_t instance) {
        return Step::run(Cursor<Side::A, Span>{ip, frame, machine, {object, instance}});
    }

    /// For an instruction that can be handed a number as any of `kSides`.
    template <Side... kSides>
    static void install(Instruction& instruction, [[maybe_unused]] Side side = Side::None) {
        instruction.routine = plain;
        ((side == kSides
              ? (instruction.afterInteger = afterInteger<kSides>, instruction.afterReal = afterReal<kSides>, 0)
              : 0),
         ...);
    }
};

/// Calls `use` with the one of `kSinks` that `sink` is, as a constant.
template <Sink... kSinks, typename Use>
void withSink(Sink sink, Use use) {
    static_cast<void>(((sink == kSinks ? (use(std::integral_constant<Sink, kSinks>{}), true) : false) || ...));
}

// Each returns false for an instruction that is not its own.
bool chooseNumberRoutine(Instruction& instruction, const Wiring& wiring);
bool chooseObjectRoutine(Instruction& instruction, const Wiring& wiring);
bool chooseFlowRoutine(Instruction& instruction, const Wiring& wiring);

}  // namespace menagerie::yazoo
