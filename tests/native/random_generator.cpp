#include <bit>
#include <cmath>
#include <random>

#include "native/random_program.hpp"

namespace menagerie::native::testing {
namespace {

class Dice {
public:
    explicit Dice(std::uint64_t seed) : engine_(seed) {}

    int below(std::size_t limit) { return static_cast<int>(engine_() % limit); }
    bool oneIn(std::size_t chances) { return below(chances) == 0; }
    template <typename T>
    T oneOf(std::initializer_list<T> choices) {
        return choices.begin()[below(choices.size())];
    }

    std::int64_t integer() {
        const auto bits = static_cast<std::int64_t>(engine_());
        switch (below(8)) {
            case 0: return bits;
            case 1: return bits >> below(64);
            case 2: return static_cast<std::int64_t>((std::uint64_t{1} << below(64)) - below(2));
            case 3: return oneOf<std::int64_t>({INT64_MIN, INT64_MAX, INT32_MIN, INT32_MAX, UINT32_MAX, -1, 0, 1});
            default: return below(24) - 6;
        }
    }

    std::int64_t bits(Type type) {
        if (type == Type::Condition) return below(2);
        if (type == Type::Integer) return integer();
        const double special = oneOf({0.0, -0.0, 0.5, 2.0, -4.0, 1e300, 1e-310, 0x1p63, HUGE_VAL});
        return std::bit_cast<std::int64_t>(oneIn(4) ? special : (below(2000) - 1000) / 7.0);
    }

private:
    std::mt19937_64 engine_;
};

class Generator {
public:
    Generator(std::uint64_t seed, int size) : dice_(seed), budget_(size) {}

    Program run() {
        program_.variables = {{Type::Integer, Home::Local},
                              {Type::Integer, home()},
                              {Type::Double, home()},
                              {Type::Condition, Home::Local}};
        for (int extra = dice_.oneOf({1, 4, 12, 40, 80}); extra > 0; --extra)
            program_.variables.push_back({dice_.oneIn(3) ? Type::Double : Type::Integer, home()});
        for (int count = 0; count < 4; ++count) addExit(count == 0);
        statement({.kind = Kind::Assign, .children = {constant(60)}, .number = kFuel});
        while (budget_ > 0) sequence(0);
        for (const std::int64_t label : strayLabels_) bind(label);
        statement({.kind = Kind::Leave, .number = dice_.oneIn(4) ? 1 : 0});
        return program_;
    }

private:
    static constexpr int kFuel = 0;

    Home home() { return dice_.below(4) < memoryShare_ ? dice_.oneOf({Home::State, Home::Absolute}) : Home::Local; }

    int add(Node node) {
        program_.nodes.push_back(std::move(node));
        return static_cast<int>(program_.nodes.size() - 1);
    }
    int add(Kind kind, Type type, std::vector<int> children) { return add({kind, type, std::move(children)}); }
    int constant(std::int64_t bits, Type type = Type::Integer) { return add({.type = type, .number = bits}); }
    int read(int variable) { return add({Kind::Variable, program_.variables[variable].type, {}, variable}); }
    int compare(Comparison comparison, int left, int right) {
        return add({Kind::Compare, Type::Condition, {left, right}, static_cast<std::int64_t>(comparison)});
    }
    int narrow(int value, Storage storage) {
        return add({.kind = Kind::Narrow, .type = program_.nodes[value].type, .children = {value}, .storage = storage});
    }
    void statement(Node node) { program_.statements.push_back(add(std::move(node))); }
    std::int64_t newLabel() { return static_cast<std::int64_t>(program_.labelCount++); }
    void bind(std::int64_t label, bool cold = false) {
        statement({.kind = Kind::Label, .number = label, .other = cold});
    }
    void jump(std::int64_t label) { statement({.kind = Kind::Jump, .number = label}); }
    void branch(int condition, std::int64_t yes, std::int64_t no) {
        statement({.kind = Kind::Branch, .children = {condition}, .number = yes, .other = no});
    }
    int anyExit() { return dice_.below(program_.exits.size()); }

    int variable(Type type) {
        for (;;)
            if (const int index = 1 + dice_.below(program_.variables.size() - 1);
                program_.variables[index].type == type)
                return index;
    }

    Storage storageFor(Type type) {
        if (type == Type::Double) return dice_.oneOf({Storage::F64, Storage::F64, Storage::F32});
        return dice_.oneIn(2) ? Storage::I64 : static_cast<Storage>(dice_.below(6));
    }

    /// Which NaN an operation yields is left open, so none may be seen as bits.
    int observable(int value) {
        if (program_.nodes[value].type != Type::Double) return value;
        return add(Kind::Select, Type::Double,
                   {compare(Comparison::Equal, value, value), value, constant(dice_.bits(Type::Double), Type::Double)});
    }

    void addExit(bool everything) {
        std::vector<ExitValue> values;
        for (int index = 0; index < std::ssize(program_.variables); ++index) {
            const Variable& kept = program_.variables[index];
            if (kept.type == Type::Condition || kept.home != Home::Local || !(everything || dice_.oneIn(3))) continue;
            int value = observable(read(index));
            if (kept.type == Type::Integer && dice_.oneIn(5)) value = add(Kind::Add, kept.type, {value, constant(5)});
            if (!everything && dice_.oneIn(5)) value = constant(dice_.bits(kept.type), kept.type);
            values.push_back(
                {value, thirtyTwoBits_ && kept.type == Type::Integer ? Storage::I32 : storageFor(kept.type)});
        }
        if (!everything && dice_.oneIn(4)) values.clear();
        program_.exits.push_back(values);
    }

    Node access(Kind kind, Type type, int depth) {
        Node node{.kind = kind, .type = type, .children = {-1}, .storage = storageFor(type)};
        node.region = dice_.oneOf({Region::Bytes, Region::Cells, Region::Far, Region::Object});
        if (node.region == Region::Object && !objectChecked_) node.region = Region::Bytes;
        node.number = node.region == Region::Bytes ? dice_.below(12) : 8 * dice_.below(3);
        if (dice_.oneIn(2)) return node;
        int index = add(Kind::And, Type::Integer, {expression(Type::Integer, depth), constant(3)});
        if (dice_.oneIn(3)) index = add(Kind::Add, Type::Integer, {index, constant(dice_.below(3))});
        if (dice_.oneIn(3)) index = add(Kind::Multiply, Type::Integer, {index, constant(2)});
        node.children = {index};
        return node;
    }

    int expression(Type type, int depth) {
        std::vector<int>& seen = seen_[static_cast<std::size_t>(type)];
        if (!seen.empty() && dice_.oneIn(5))
            return seen[seen.size() - 1 - dice_.below(std::min<std::size_t>(seen.size(), 6))];
        if (type == Type::Condition && depth == 0 && !dice_.oneIn(8)) depth = 1;
        if (depth == 0) return dice_.oneIn(4) ? constant(dice_.bits(type), type) : read(variable(type));
        const std::size_t before = program_.nodes.size();
        int made = 0;
        if (dice_.oneIn(12)) {
            made = add(Kind::Select, type,
                       {condition(depth - 1), expression(type, depth - 1), expression(type, depth - 1)});
        } else if (type == Type::Condition) {
            made = condition(depth - 1);
        } else if (dice_.oneIn(5)) {
            made = add(access(Kind::Load, type, depth - 1));
        } else {
            made = type == Type::Double ? real(depth - 1) : integer(depth - 1);
        }
        if (thirtyTwoBits_ && type == Type::Integer) made = narrow(made, Storage::I32);
        if (!objectChecked_ && depth < 3 && program_.nodes.size() - before > 2 && weight(made) < 30)
            seen.push_back(made);
        return made;
    }

    int weight(int node) {
        int total = 1;
        for (const int child : program_.nodes[node].children) total += child < 0 ? 0 : weight(child);
        return total;
    }

    int condition(int depth) {
        if (depth > 0 && dice_.oneIn(2)) {
            const Kind kind = dice_.oneOf({Kind::And, Kind::Or, Kind::Xor, Kind::Not});
            if (kind == Kind::Not) return add(kind, Type::Condition, {expression(Type::Condition, depth)});
            return add(kind, Type::Condition, {expression(Type::Condition, depth), expression(Type::Condition, depth)});
        }
        const Type type = dice_.oneIn(4) ? Type::Double : Type::Integer;
        const auto comparison = static_cast<Comparison>(dice_.below(type == Type::Double ? 6 : 8));
        const int left = expression(type, dice_.below(depth + 2));
        return compare(comparison, left, dice_.oneIn(6) ? constant(0, type) : expression(type, depth));
    }

    int integer(int depth) {
        constexpr Type kType = Type::Integer;
        const int left = expression(kType, depth);
        const int right = dice_.oneIn(3) ? constant(dice_.integer()) : expression(kType, depth);
        switch (dice_.below(12)) {
            case 0: {
                const std::int64_t divisor = dice_.integer();
                const int odd = add(Kind::Or, kType, {add(Kind::ShiftRight, kType, {right, constant(1)}), constant(1)});
                const int checked = divisor == 0 || divisor == -1 || dice_.oneIn(3) ? odd : constant(divisor);
                return add(dice_.oneOf({Kind::Divide, Kind::Remainder}), kType, {left, checked});
            }
            case 1:
            case 2:
                return add({dice_.oneOf({Kind::CheckedAdd, Kind::CheckedSubtract, Kind::CheckedMultiply}),
                            kType,
                            {left, right},
                            anyExit()});
            case 3:
                return add(dice_.oneOf({Kind::ShiftLeft, Kind::ShiftRight, Kind::ShiftRightSigned}), kType,
                           {left, right});
            case 4: return narrow(left, storageFor(kType));
            case 5:
                if (dice_.oneIn(4)) return add(Kind::Truncate, kType, {add(Kind::ToDouble, Type::Double, {left})});
                if (dice_.oneIn(2)) return add(Kind::Truncate, kType, {expression(Type::Double, depth)});
                return add(Kind::Reinterpret, kType, {observable(expression(Type::Double, depth))});
            case 6:
                return add(
                    dice_.oneOf({Kind::Not, Kind::Negate, Kind::Absolute, calls_ ? Kind::ReadingCall : Kind::Not}),
                    kType, {left});
            default:
                return add(
                    dice_.oneOf({Kind::Add, Kind::Add, Kind::Subtract, Kind::Multiply, Kind::And, Kind::Or, Kind::Xor}),
                    kType, {left, right});
        }
    }

    int real(int depth) {
        constexpr Type kType = Type::Double;
        const int left = expression(kType, depth);
        const int right = expression(kType, depth);
        switch (dice_.below(10)) {
            case 0:
                return add(dice_.oneOf({Kind::ToDouble, Kind::Reinterpret}), kType, {expression(Type::Integer, depth)});
            case 1:
            case 2:
                return add(dice_.oneOf({Kind::SquareRoot, Kind::Absolute, Kind::Floor, Kind::Ceiling, Kind::Negate}),
                           kType, {left});
            case 3: return narrow(left, Storage::F32);
            case 4:
                return add(Kind::Select, kType,
                           {compare(dice_.oneOf({Comparison::Less, Comparison::Greater}), left, right), left, right});
            case 5:
                if (calls_) {
                    const auto argument = [&] { return expression(Type::Integer, 0); };
                    return add(Kind::PureCall, kType,
                               {argument(), left, argument(), right, argument(), argument(), argument(), argument()});
                }
                [[fallthrough]];
            default:
                return add(dice_.oneOf({Kind::Add, Kind::Subtract, Kind::Multiply, Kind::Divide}), kType,
                           {left, right});
        }
    }

    void burnFuel() {
        const int less = add(Kind::Subtract, Type::Integer, {read(kFuel), constant(1)});
        statement({.kind = Kind::Assign, .children = {less}, .number = kFuel});
        statement({.kind = Kind::Guard,
                   .children = {compare(Comparison::Greater, read(kFuel), constant(0))},
                   .number = 0,
                   .other = 2});
    }

    void assign(int target, int value) {
        const bool inMemory = program_.variables[target].home != Home::Local;
        statement({.kind = Kind::Assign, .children = {inMemory ? observable(value) : value}, .number = target});
    }

    void callOut() { statement({.kind = Kind::WritingCall, .children = {expression(Type::Integer, 1)}}); }

    void choice(int nesting) {
        const std::int64_t yes = newLabel();
        const std::int64_t no = newLabel();
        const std::int64_t done = newLabel();
        branch(expression(Type::Condition, dice_.below(3)), yes, no);
        const bool cold = dice_.oneIn(3);
        bind(yes, cold);
        if (cold && dice_.oneIn(2)) callOut();
        sequence(nesting + 1);
        if (dice_.oneIn(30)) statement({.kind = Kind::Leave, .number = anyExit()});
        if (dice_.oneIn(30)) statement({.kind = Kind::Return, .children = {expression(Type::Integer, 1)}});
        if (!escapes_.empty() && dice_.oneIn(6)) jump(escapes_[dice_.below(escapes_.size())]);
        jump(done);
        bind(no, dice_.oneIn(10));
        if (dice_.oneIn(2)) sequence(nesting + 1);
        bind(done);
    }

    void loop(int nesting) {
        const std::int64_t head = newLabel();
        const std::int64_t body = newLabel();
        const std::int64_t done = newLabel();
        const int counter = variable(Type::Integer);
        const int step = dice_.oneOf({1, 1, 2, -1});
        const int limit = dice_.oneIn(3) ? expression(Type::Integer, 1) : constant(std::int64_t{step} * dice_.below(8));
        const auto test = [&] {
            const Comparison rising = dice_.oneOf({Comparison::Less, Comparison::LessOrEqual});
            branch(compare(step > 0 ? rising : Comparison::Greater, read(counter), limit), body, done);
        };
        assign(counter, constant(dice_.below(3) - 1));
        bind(head);
        burnFuel();
        test();
        bind(body);
        escapes_.insert(escapes_.end(), {head, done});
        if (dice_.oneIn(3)) {
            const int index = add(Kind::Add, Type::Integer, {read(counter), constant(-dice_.below(2))});
            assign(variable(Type::Condition), compare(Comparison::Below, index, limit));
        }
        sequence(nesting + 1);
        escapes_.resize(escapes_.size() - 2);
        assign(counter, add({dice_.oneOf({Kind::Add, Kind::CheckedAdd}),
                             Type::Integer,
                             {read(counter), constant(step)},
                             anyExit()}));
        jump(head);
        bind(done);
    }

    /// Uses the object only where a test has shown that there is one.
    void useObject() {
        const std::int64_t present = newLabel();
        const std::int64_t done = newLabel();
        const int pointer = add({.kind = Kind::Variable, .number = -1});
        branch(compare(Comparison::NotEqual, pointer, constant(0)), present, done);
        bind(present);
        objectChecked_ = true;
        for (int count = 0; count < 3; ++count) simpleStatement();
        objectChecked_ = false;
        bind(done);
    }

    /// A jump to anywhere, which may make the flow irreducible.
    void stray() {
        if (!strayLabels_.empty() && dice_.oneIn(2)) {
            bind(strayLabels_.back());
            burnFuel();
            boundStrays_.push_back(strayLabels_.back());
            strayLabels_.pop_back();
            return;
        }
        const std::int64_t onward = newLabel();
        const bool backward = !boundStrays_.empty() && dice_.oneIn(2);
        if (!backward) strayLabels_.push_back(newLabel());
        branch(condition(0), backward ? boundStrays_[dice_.below(boundStrays_.size())] : strayLabels_.back(), onward);
        bind(onward);
    }

    void simpleStatement() {
        const Type type =
            dice_.oneOf({Type::Integer, Type::Integer, Type::Integer, Type::Double, Type::Double, Type::Condition});
        const int value = expression(type, dice_.below(4));
        if (type == Type::Condition && !dice_.oneIn(3)) {
            statement({.kind = Kind::Guard, .children = {value}, .number = anyExit()});
        } else if (type != Type::Condition && dice_.oneIn(3)) {
            Node store = access(Kind::Store, type, 0);
            store.children.push_back(observable(value));
            statement(store);
        } else {
            assign(variable(type), value);
        }
    }

    void sequence(int nesting) {
        for (int count = 1 + dice_.below(6); count > 0 && budget_-- > 0; --count) {
            const int roll = dice_.below(24);
            if (roll < 3 && nesting < 5) {
                choice(nesting);
            } else if (roll < 6 && nesting < 4) {
                loop(nesting);
            } else if (roll == 6) {
                useObject();
            } else if (roll == 7 && calls_) {
                callOut();
            } else if (roll > 20 && strays_) {
                stray();
            } else {
                simpleStatement();
            }
        }
    }

    Dice dice_;
    int budget_;
    int memoryShare_ = dice_.below(5);
    bool calls_ = dice_.oneIn(2);
    bool strays_ = dice_.oneIn(3);
    bool thirtyTwoBits_ = dice_.oneIn(5);
    bool objectChecked_ = false;
    Program program_;
    std::array<std::vector<int>, 3> seen_;
    std::vector<std::int64_t> escapes_;
    std::vector<std::int64_t> strayLabels_;
    std::vector<std::int64_t> boundStrays_;
};

}  // namespace

Program generateProgram(std::uint64_t seed, int size) { return Generator(seed, size).run(); }

void fillMemory(std::uint64_t seed, const Program& program, const Memory& memory) {
    Dice dice(seed);
    World& world = *memory.world = {};
    for (std::size_t index = 0; index < program.variables.size(); ++index)
        world.variables[index] = dice.bits(program.variables[index].type);
    for (World::Cells* cells : {&world.bytes, &world.cells, world.objects.data(), &world.objects[1], memory.far})
        for (std::int64_t& cell : *cells) cell = dice.bits(dice.oneIn(3) ? Type::Double : Type::Integer);
    world.object = dice.oneIn(5) ? nullptr : world.objects.data();
}

}  // namespace menagerie::native::testing
