#include <bit>
#include <cmath>
#include <cstring>
#include <map>

#include "native/random_program.hpp"

namespace menagerie::native::testing {
namespace {

using Unsigned = std::uint64_t;

double real(std::int64_t bits) { return std::bit_cast<double>(bits); }
std::int64_t bitsOf(double value) { return std::bit_cast<std::int64_t>(value); }

template <typename T>
T readAs(const void* address) {
    T value;
    std::memcpy(&value, address, sizeof value);
    return value;
}

std::int64_t load(const void* address, Storage storage) {
    switch (storage) {
        case Storage::U8: return readAs<std::uint8_t>(address);
        case Storage::I8: return readAs<std::int8_t>(address);
        case Storage::U16: return readAs<std::uint16_t>(address);
        case Storage::I16: return readAs<std::int16_t>(address);
        case Storage::U32: return readAs<std::uint32_t>(address);
        case Storage::I32: return readAs<std::int32_t>(address);
        case Storage::F32: return bitsOf(readAs<float>(address));
        default: return readAs<std::int64_t>(address);
    }
}

void store(void* address, Storage storage, std::int64_t bits) {
    constexpr std::array<std::size_t, 9> kSizes{1, 1, 2, 2, 4, 4, 8, 4, 8};
    if (storage == Storage::F32) bits = std::bit_cast<std::int32_t>(static_cast<float>(real(bits)));
    std::memcpy(address, &bits, kSizes[static_cast<std::size_t>(storage)]);
}

template <typename T>
bool holds(Comparison comparison, T left, T right) {
    switch (comparison) {
        case Comparison::Equal: return left == right;
        case Comparison::NotEqual: return left != right;
        case Comparison::Less: return left < right;
        case Comparison::LessOrEqual: return left <= right;
        case Comparison::Greater: return left > right;
        case Comparison::GreaterOrEqual: return left >= right;
        case Comparison::Below: return static_cast<Unsigned>(left) < static_cast<Unsigned>(right);
        default: return static_cast<Unsigned>(left) <= static_cast<Unsigned>(right);
    }
}

double onDoubles(Kind kind, double left, double right) {
    switch (kind) {
        case Kind::Add: return left + right;
        case Kind::Subtract: return left - right;
        case Kind::Multiply: return left * right;
        case Kind::Divide: return left / right;
        case Kind::Negate: return -left;
        case Kind::SquareRoot: return std::sqrt(left);
        case Kind::Absolute: return std::fabs(left);
        case Kind::Floor: return std::floor(left);
        default: return std::ceil(left);
    }
}

Unsigned onIntegers(Kind kind, std::int64_t left, std::int64_t right) {
    const auto first = static_cast<Unsigned>(left);
    const auto second = static_cast<Unsigned>(right);
    switch (kind) {
        case Kind::Add: return first + second;
        case Kind::Subtract: return first - second;
        case Kind::Multiply: return first * second;
        case Kind::Divide: return left / right;
        case Kind::Remainder: return left % right;
        case Kind::And: return first & second;
        case Kind::Or: return first | second;
        case Kind::Xor: return first ^ second;
        case Kind::Not: return ~first;
        case Kind::Negate: return -first;
        case Kind::Absolute: return left < 0 ? -first : first;
        case Kind::ShiftLeft: return first << second % 64;
        case Kind::ShiftRight: return first >> second % 64;
        default: return left >> second % 64;
    }
}

class Evaluator {
public:
    Evaluator(const Program& program, const Memory& memory)
        : program_(program), memory_(memory), world_(*memory.world), locals_(world_.variables) {}

    Outcome run() {
        std::map<std::int64_t, std::size_t> labels;
        for (std::size_t index = 0; index < program_.statements.size(); ++index)
            if (const Node& node = program_.nodes[program_.statements[index]]; node.kind == Kind::Label)
                labels[node.number] = index;
        try {
            for (std::size_t next = 0;; ++next) {
                const Node& node = program_.nodes[program_.statements[next]];
                if (node.kind == Kind::Jump) next = labels.at(node.number);
                if (node.kind == Kind::Branch)
                    next = labels.at(value(node.children[0]) != 0 ? node.number : node.other);
                if (node.kind == Kind::Return) return {value(node.children[0])};
                perform(program_.statements[next]);
            }
        } catch (const Outcome& outcome) {
            return outcome;
        }
    }

private:
    [[noreturn]] void leave(std::int64_t exit, int check) {
        for (std::size_t index = 0; const ExitValue& kept : program_.exits[exit])
            store(&world_.exitArea[index++], kept.storage, value(kept.node));
        throw Outcome{exit, check};
    }

    std::int64_t& variable(std::int64_t index) {
        return (program_.variables[index].home == Home::Local ? locals_ : world_.variables)[index];
    }

    void* address(const Node& node, std::int64_t index) {
        const std::array regions{&world_.bytes, &world_.cells, memory_.far, world_.object};
        auto* const start = reinterpret_cast<char*>(regions[static_cast<std::size_t>(node.region)]);
        return start + node.number + index * (node.region == Region::Bytes ? 2 : 8);
    }

    std::vector<std::int64_t> children(const Node& node) {
        std::vector<std::int64_t> values;
        for (const int child : node.children) values.push_back(child < 0 ? 0 : value(child));
        values.resize(8);
        return values;
    }

    void perform(int id) {
        const Node& node = program_.nodes[id];
        const std::vector<std::int64_t> in = children(node);
        if (node.kind == Kind::Assign) variable(node.number) = in[0];
        if (node.kind == Kind::Store) store(address(node, in[0]), node.storage, in[1]);
        if (node.kind == Kind::WritingCall) disturb(&world_, in[0]);
        if (node.kind == Kind::Guard && (in[0] != 0) == (node.other == 1))
            leave(node.number, node.other == 2 ? -1 : id);
        if (node.kind == Kind::Leave) leave(node.number, -1);
    }

    std::int64_t value(int id) {
        const Node& node = program_.nodes[id];
        if (node.kind == Kind::Constant) return node.number;
        if (node.kind == Kind::Variable)
            return node.number < 0 ? reinterpret_cast<std::intptr_t>(world_.object) : variable(node.number);
        const std::vector<std::int64_t> in = children(node);
        const auto comparison = static_cast<Comparison>(node.number);
        std::int64_t result = 0;
        const auto unless = [&](bool overflowed) {
            if (overflowed) leave(node.number, id);
            return result;
        };
        switch (node.kind) {
            case Kind::Load: return load(address(node, in[0]), node.storage);
            case Kind::CheckedAdd: return unless(__builtin_add_overflow(in[0], in[1], &result));
            case Kind::CheckedSubtract: return unless(__builtin_sub_overflow(in[0], in[1], &result));
            case Kind::CheckedMultiply: return unless(__builtin_mul_overflow(in[0], in[1], &result));
            case Kind::Narrow: store(&result, node.storage, in[0]); return load(&result, node.storage);
            case Kind::ToDouble: return bitsOf(static_cast<double>(in[0]));
            case Kind::Truncate:
                return std::fabs(real(in[0])) < 0x1p63 ? static_cast<std::int64_t>(real(in[0])) : INT64_MIN;
            case Kind::Reinterpret: return in[0];
            case Kind::Select: return in[0] != 0 ? in[1] : in[2];
            case Kind::PureCall:
                return bitsOf(mixArguments(in[0], real(in[1]), in[2], real(in[3]), in[4], in[5], in[6], in[7]));
            case Kind::ReadingCall: return readCell(&world_, in[0]);
            case Kind::Compare:
                if (program_.nodes[node.children[0]].type == Type::Double)
                    return holds(comparison, real(in[0]), real(in[1]));
                return holds(comparison, in[0], in[1]);
            default:
                if (node.type == Type::Double) return bitsOf(onDoubles(node.kind, real(in[0]), real(in[1])));
                return static_cast<std::int64_t>(onIntegers(node.kind, in[0], in[1])) &
                       (node.type == Type::Condition ? 1 : -1);
        }
    }

    const Program& program_;
    const Memory& memory_;
    World& world_;
    std::array<std::int64_t, kMostVariables> locals_;
};

/// Does what any C function is allowed to, so that a value left in the wrong register is lost.
void destroyCallerSavedRegisters() {
    asm volatile(
        ".irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11\n movq $-77, %%\\r\n .endr\n"
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n movq %%rax, %%xmm\\n\n .endr\n" ::
            : "rax", "rcx", "rdx", "rsi", "rdi", "r8", "r9", "r10", "r11", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4",
              "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
}

}  // namespace

double mixArguments(std::int64_t a, double b, std::int64_t c, double d, std::int64_t e, std::int64_t f, std::int64_t g,
                    std::int64_t h) {
    destroyCallerSavedRegisters();
    Unsigned hash = 0;
    for (const std::int64_t argument : {a, c, e, f, g, h}) hash = hash * 31 + static_cast<Unsigned>(argument);
    return static_cast<double>(hash % 1009) + b - 3 * d;
}

std::int64_t readCell(const World* world, std::int64_t index) {
    destroyCallerSavedRegisters();
    return world->cells[index & 3];
}

void disturb(World* world, std::int64_t choice) {
    destroyCallerSavedRegisters();
    // The stack must be aligned at a call, which a frame address shows.
    const bool aligned = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) % 16 == 0;
    world->calls =
        (world->calls * 3 + (world->variables[1] & 255) + (world->cells[1] & 255) + (aligned ? 1 : 0)) & 0xFFFFFF;
    const std::int64_t change = 1 + (world->calls & 2);
    for (std::int64_t& variable : world->variables) variable ^= change;
    for (World::Cells* cells : {&world->cells, &world->bytes, world->objects.data()})
        for (std::int64_t& cell : *cells) cell ^= change;
    world->object = (choice & 24) == 24 ? nullptr : &world->objects[world->calls & 1];
}

Outcome evaluate(const Program& program, const Memory& memory) { return Evaluator(program, memory).run(); }

}  // namespace menagerie::native::testing
