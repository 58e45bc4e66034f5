#include "kernels.hpp"

#include <functional>

namespace menagerie::native::bench {
namespace {

enum Group : std::uint8_t { kVariables, kHeaders, kElements, kSignals };
constexpr int kFlags = kColumnCount;

void slowPath() {}

/// Writes IR as an unsophisticated front end does: every variable lives in memory, every element costs a chain of
/// loads and two guards, every sum is checked, every guard has an exit of its own, and every loop polls.
class Script {
public:
    using Body = std::function<void()>;

    Script(Builder& builder, Heap& heap) : b_(builder), heap_(heap) {}

    Value whole(int variable) { return b_.load(addressOf(variable, Storage::I64)); }
    Value real(int variable) { return b_.load(addressOf(variable, Storage::F64)); }
    void set(int variable, Value value) {
        b_.store(addressOf(variable, b_.typeOf(value) == Type::Double ? Storage::F64 : Storage::I64), value);
    }
    Value plus(Value left, Value right) { return b_.checkedAdd(left, right, exit()); }
    Value plus(Value left, std::int64_t right) { return plus(left, b_.integer(right)); }

    ExitId exit() {
        Exit made{-1, {}};
        for (std::int32_t slot = 1; slot <= 12; ++slot)
            made.stores.push_back({slot * 8, Storage::I64, slot % 2 == 0 ? b_.integer(slot) : b_.state()});
        return b_.addExit(std::move(made));
    }

    Value length(int array) { return b_.load({header(array), 8, Storage::I64, {kHeaders, 1}}); }

    /// Arrays count from one.
    Address element(int array, Value number) {
        const Value index = b_.add(number, b_.integer(-1));
        b_.guard(b_.compare(Comparison::Below, index, length(array)), exit());
        const Value elements = b_.load({header(array), 16, Storage::I64, {kHeaders, 2}});
        if (array == kFlags) return {elements, 0, Storage::U8, {kElements, array}, index, 1};
        return {elements, 0, Storage::F64, {kElements, array}, index, 8};
    }

    void when(Value condition, const Body& body, bool cold = false) {
        const Label then = b_.newLabel(cold);
        const Label done = b_.newLabel();
        b_.branch(condition, then, done);
        b_.bind(then);
        body();
        b_.bind(done);
    }

    void callSlowPathIf(Value condition) {
        when(
            condition, [&] { b_.call(b_.integer(reinterpret_cast<std::intptr_t>(&slowPath)), {}, std::nullopt); },
            true);
    }

    void repeatWhile(const std::function<Value()>& condition, const Body& body) {
        const Label head = b_.newLabel();
        b_.bind(head);
        when(condition(), [&] {
            body();
            const Value stop = b_.loadVolatile({b_.pointer(&heap_.stop), 0, Storage::U8, {kSignals}});
            b_.guard(b_.compare(Comparison::Equal, stop, b_.integer(0)), exit());
            b_.jump(head);
        });
    }

    void count(int variable, Value first, Value last, const Body& body) {
        set(variable, first);
        repeatWhile([&] { return b_.compare(Comparison::LessOrEqual, whole(variable), last); },
                    [&] {
                        body();
                        set(variable, plus(whole(variable), 1));
                    });
    }

private:
    Address addressOf(int variable, Storage storage) {
        return {b_.pointer(&heap_.variables[variable]), 0, storage, {kVariables, variable}};
    }

    Value header(int array) {
        const Value pointer = b_.load({b_.pointer(&heap_.arrayVariables[array]), 0, Storage::I64, {kHeaders, 3}});
        b_.guard(b_.compare(Comparison::NotEqual, pointer, b_.integer(0)), exit());
        const Value shape = b_.load({pointer, 0, Storage::I64, {kHeaders, 0}});
        b_.guard(b_.compare(Comparison::Equal, shape, b_.pointer(&heap_)), exit());
        return pointer;
    }

    Builder& b_;
    Heap& heap_;
};

}  // namespace

Heap::Heap() : flags(kSieveLimit) {
    for (std::size_t column = 0; column < kColumnCount; ++column) {
        for (std::size_t body = 0; body < kBodies; ++body)
            bodies[column][body] = static_cast<double>((column * 7 + body * 5) % 11 + body);
        arrays[column] = {this, kBodies, bodies[column].data()};
    }
    arrays[kFlags] = {this, kSieveLimit, flags.data()};
    for (std::size_t array = 0; array < arrays.size(); ++array) arrayVariables[array] = &arrays[array];
    variables[1] = kFibonacci;
}

void writeMandelbrot(Builder& b, Heap& heap) {
    enum Variable : std::uint8_t { kTotal, kRow, kPixel, kCr, kCi, kZr, kZi, kNext, kDepth };
    Script s(b, heap);
    const auto square = [&](int variable) { return b.multiply(s.real(variable), s.real(variable)); };
    const auto scaled = [&](int variable, double centre) {
        return b.subtract(b.multiply(b.toDouble(s.whole(variable)), b.real(2.0 / kMandelbrotSide)), b.real(centre));
    };
    const auto stays = [&] {
        return b.bitAnd(b.compare(Comparison::Less, s.whole(kDepth), b.integer(kMandelbrotDepth)),
                        b.compare(Comparison::LessOrEqual, b.add(square(kZr), square(kZi)), b.real(4)));
    };
    s.set(kTotal, b.integer(0));
    s.count(kRow, b.integer(0), b.integer(kMandelbrotSide - 1), [&] {
        s.count(kPixel, b.integer(0), b.integer(kMandelbrotSide - 1), [&] {
            s.set(kCr, scaled(kPixel, 1.5));
            s.set(kCi, scaled(kRow, 1.0));
            s.set(kZr, b.real(0));
            s.set(kZi, b.real(0));
            s.set(kDepth, b.integer(0));
            s.repeatWhile(stays, [&] {
                s.set(kNext, b.add(b.subtract(square(kZr), square(kZi)), s.real(kCr)));
                s.set(kZi, b.add(b.multiply(b.multiply(b.real(2), s.real(kZr)), s.real(kZi)), s.real(kCi)));
                s.set(kZr, s.real(kNext));
                s.set(kDepth, s.plus(s.whole(kDepth), 1));
            });
            s.set(kTotal, s.plus(s.whole(kTotal), s.whole(kDepth)));
        });
    });
    b.ret(s.whole(kTotal));
}

void writeSieve(Builder& b, Heap& heap) {
    enum Variable : std::uint8_t { kCount, kRound, kNumber, kMultiple };
    Script s(b, heap);
    s.set(kCount, b.integer(0));
    s.count(kRound, b.integer(1), b.integer(kSieveRounds), [&] {
        s.count(kNumber, b.integer(2), b.integer(kSieveLimit), [&] {
            s.when(b.compare(Comparison::NotEqual, b.load(s.element(kFlags, s.whole(kNumber))), s.whole(kRound)), [&] {
                s.set(kCount, s.plus(s.whole(kCount), 1));
                s.set(kMultiple, s.plus(s.whole(kNumber), s.whole(kNumber)));
                s.repeatWhile(
                    [&] { return b.compare(Comparison::LessOrEqual, s.whole(kMultiple), b.integer(kSieveLimit)); },
                    [&] {
                        b.store(s.element(kFlags, s.whole(kMultiple)), s.whole(kRound));
                        s.set(kMultiple, s.plus(s.whole(kMultiple), s.whole(kNumber)));
                    });
            });
        });
    });
    b.ret(s.whole(kCount));
}

void writeBodies(Builder& b, Heap& heap) {
    enum Variable : std::uint8_t { kStep, kI, kJ, kSquare, kPull, kDx };
    Script s(b, heap);
    const auto at = [&](int column, int body) { return s.element(column, s.whole(body)); };
    const auto interact = [&] {
        Value square;
        for (int axis = 0; axis < 3; ++axis) {
            const Value own = b.load(at(kX + axis, kI));
            s.set(kDx + axis, b.subtract(own, b.load(at(kX + axis, kJ))));
            const Value term = b.multiply(s.real(kDx + axis), s.real(kDx + axis));
            square = square ? b.add(square, term) : term;
        }
        s.set(kSquare, square);
        s.callSlowPathIf(b.compare(Comparison::Less, s.real(kSquare), b.real(0)));
        s.set(kPull, b.divide(b.real(0.01), b.multiply(s.real(kSquare), b.squareRoot(s.real(kSquare)))));
        for (int axis = 0; axis < 3; ++axis) {
            const auto change = [&](int other) {
                return b.multiply(b.multiply(s.real(kDx + axis), b.load(at(kMass, other))), s.real(kPull));
            };
            b.store(at(kVx + axis, kI), b.subtract(b.load(at(kVx + axis, kI)), change(kJ)));
            b.store(at(kVx + axis, kJ), b.add(b.load(at(kVx + axis, kJ)), change(kI)));
        }
    };
    s.count(kStep, b.integer(1), b.integer(kBodySteps), [&] {
        s.count(kI, b.integer(1), s.length(kX), [&] { s.count(kJ, s.plus(s.whole(kI), 1), s.length(kX), interact); });
    });
    b.ret(b.reinterpret(b.load(s.element(kVx, b.integer(1)))));
}

/// The state is a frame whose second word is the argument; the callee's frame lies just above.
void writeFibonacci(Builder& b, Heap& heap) {
    Script s(b, heap);
    const auto argument = [&](Value frame) { return Address{frame, 8, Storage::I64, {kVariables}}; };
    const auto recurse = [&](std::int64_t less) {
        const Value frame = b.add(b.state(), b.integer(16));
        b.store(argument(frame), s.plus(b.load(argument(b.state())), -less));
        return b.call(b.self(), std::array{frame}, Type::Integer);
    };
    const Value n = b.load(argument(b.state()));
    s.when(b.compare(Comparison::Less, n, b.integer(2)), [&] { b.ret(n); });
    const Value first = recurse(1);
    b.ret(s.plus(first, recurse(2)));
}

/// A machine with 32-bit variables in locals, and a budget of steps.
void writeRegisterLoop(Builder& b, Heap& /*heap*/) {
    const Local sum = b.newLocal(Type::Integer);
    const Local count = b.newLocal(Type::Integer);
    const Local budget = b.newLocal(Type::Integer);
    const auto assign = [&](Local local, Value value) { b.set(local, b.narrow(value, Storage::I32)); };
    const Label head = b.newLabel();
    const Label done = b.newLabel();
    b.set(budget, b.integer(INT64_MAX));
    b.bind(head);
    const ExitId spent = b.addExit(
        {-1, {{0, Storage::I32, b.get(sum)}, {4, Storage::I32, b.get(count)}, {8, Storage::I64, b.get(budget)}}});
    b.guard(b.compare(Comparison::GreaterOrEqual, b.get(budget), b.integer(6)), spent);
    b.set(budget, b.subtract(b.get(budget), b.integer(6)));
    assign(sum, b.add(b.get(sum), b.get(count)));
    assign(sum, b.bitXor(b.get(sum), b.integer(0x5555)));
    assign(sum, b.subtract(b.get(sum), b.bitAnd(b.get(count), b.integer(7))));
    assign(count, b.add(b.get(count), b.integer(1)));
    b.branch(b.compare(Comparison::Less, b.get(count), b.integer(kRegisterLoops)), head, done);
    b.bind(done);
    b.store({b.state(), 0, Storage::I32, {kVariables}}, b.get(sum));
    b.ret(b.loadVolatile({b.state(), 0, Storage::I32, {kVariables}}));
}

void writeLongScript(Builder& b, Heap& heap, std::size_t size) {
    Script s(b, heap);
    int turn = 0;
    const auto variable = [&] { return 2 + (turn += 37) % 250; };
    const auto statements = [&] {
        for (int count = 0; count < 3; ++count) s.set(variable(), s.plus(s.whole(variable()), s.whole(variable())));
        s.when(b.compare(Comparison::Less, s.whole(variable()), s.whole(variable())),
               [&] { s.set(variable(), b.load(s.element(kFlags, s.whole(1)))); });
        b.store(s.element(turn % kColumnCount, s.whole(1)), b.toDouble(s.whole(variable())));
        if (turn % 4 == 0) s.callSlowPathIf(b.compare(Comparison::Less, s.whole(variable()), b.integer(0)));
    };
    s.count(0, b.integer(1), b.integer(2), [&] {
        while (b.size() < size) {
            statements();
            s.count(1, b.integer(1), s.length(kX), statements);
        }
    });
    b.ret(b.integer(0));
}

}  // namespace menagerie::native::bench
