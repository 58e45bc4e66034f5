#include "yazoo/jit/helpers.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "yazoo/builtins/builtins.hpp"
#include "yazoo/builtins/joining.hpp"
#include "yazoo/interp/calls.hpp"
#include "yazoo/interp/general.hpp"
#include "yazoo/interp/interpreter.hpp"
#include "yazoo/interp/traps.hpp"
#include "yazoo/objects/prototype.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo::jit::helpers {
namespace {

constexpr std::int64_t kNotCompiled = 2;

/// For allocations, which the interpreter will try again, and report if they fail again.
template <typename Make>
auto orNull(Make make) noexcept -> decltype(make()) {
    try {
        return make();
    } catch (...) {
        return {};
    }
}

}  // namespace

Outcome runInstruction(Jit* jit, Frame* frame, const Frame* root, const GeneralSite* site) noexcept {
    ++*site->uses;
    Machine& machine = jit->machine;
    Instruction& instruction = *frame->ip;
    machine.top = frame;
    for (std::uint32_t index = 0; index < instruction.live; ++index) frame->reg(temporary(index)).settle();
    frame->lastChild = nullptr;
    bool jumps = false;
    try {
        if (site->isFallback) jit->noteFallback(*site->region);
        if (instruction.op != Op::Call && instruction.op != Op::Construct && instruction.op != Op::RunInCaller) {
            if (!machine.traps.empty()) jit->error = foreseeError(machine);
            if (jit->error) return kHelperFailed;
            jumps = runGeneral(machine);
        } else if (beginFrame(machine) != nullptr) {
            finishFrame(machine);
            const Kind kind = frame->reg(instruction.result).kind;
            if (kind != Kind::None) instruction.seen = kind;
            frame->disturbed &= ~Frame::kArguments;
        }
    } catch (ScriptError& error) {
        jit->error = std::move(error);
        return kHelperFailed;
    } catch (...) {
        jit->failure = std::current_exception();
        return kHelperFailed;
    }
    for (const Frame* inlined = frame;; inlined = inlined->parent) {
        if (inlined->disturbed != 0) break;
        if (inlined == root) return jumps ? kJump : kNext;
    }
    frame->ip += jumps ? instruction.jump : 1;
    return kDisturbed;
}

std::int64_t notCompiled(void* /*frame*/, void* /*context*/) noexcept { return kNotCompiled; }

std::int64_t finishCall(Jit* jit, Frame* frame, std::int64_t status) noexcept {
    if (status == kFailed) return kFailed;
    Machine& machine = jit->machine;
    try {
        if (status == kNotCompiled) {
            Block& block = frame->block();
            block.sampleSelf = frame->self;
            block.samplePath = frame->path;
            frame->prepare(block, machine.space.epoch);
            machine.top = frame;
            finishFrame(machine);
        } else {
            jit->land(*frame, status, false);
            interpret(machine, *frame);
        }
        return kReturned;
    } catch (ScriptError& error) {
        jit->error = std::move(error);
        return kFailed;
    } catch (...) {
        jit->failure = std::current_exception();
        return kFailed;
    }
}

std::int64_t noteUnwinding(Jit* jit, Frame* frame, ExitRecord* exit) noexcept {
    if (exit->reason != Reason::Unwinding) jit->unwinding = {frame, exit};
    return 0;
}

std::int64_t deliver(Value* result, const Value* value) noexcept {
    yazoo::deliver(*result, *value);
    return 0;
}

std::int64_t beginTrap(Machine* machine, Frame* frame, Instruction* end) noexcept {
    if (machine->traps.size() == machine->traps.capacity()) return 0;
    yazoo::beginTrap(*machine, *frame, end);
    return 1;
}

std::int64_t endQuietTrap(Machine* machine) noexcept {
    const Trap& trap = machine->traps.back();
    if (trap.warning.code != ErrorCode::None || trap.error.code != ErrorCode::None) return 0;
    machine->traps.pop_back();
    return 1;
}

std::int64_t restrictMember(ObjectSpace* space, Variable* owner, std::int64_t position, const Type* type) noexcept {
    Member member = owner->shape->member(position);
    if (owner->has(Cell::kWatched) || member.restriction != nullptr) return 0;
    member.restriction = type;
    return orNull([&] {
        space->changeMember(*owner, position, member);
        return 1;
    });
}

std::int64_t fill(std::byte* target, std::int64_t count, std::int64_t bits, std::int64_t width) noexcept {
    const auto bytes = static_cast<std::size_t>(count * width);
    if (width == 1 || bits == 0) {
        std::memset(target, static_cast<int>(bits), bytes);
        return 0;
    }
    auto word = static_cast<std::uint64_t>(bits);
    for (std::int64_t filled = 8 * width; filled < 64; filled *= 2)
        word = (word & ((1ULL << filled) - 1)) | word << filled;
    const std::array pattern{word, word, word, word};
    std::size_t done = 0;
    for (; done + sizeof pattern <= bytes; done += sizeof pattern) std::memcpy(target + done, &pattern, sizeof pattern);
    for (; done + sizeof word <= bytes; done += sizeof word) std::memcpy(target + done, &word, sizeof word);
    for (; done < bytes; done += 2, word >>= 16) std::memcpy(target + done, &word, 2);
    return 0;
}

std::int64_t moveBytes(std::byte* target, const std::byte* source, std::size_t bytes) noexcept {
    if (bytes > 0) std::memmove(target, source, bytes);
    return 0;
}

std::int64_t sameIntegers(const std::byte* left, const std::byte* right, std::size_t bytes) noexcept {
    return std::memcmp(left, right, bytes) == 0 ? 1 : 0;
}

std::int64_t sameDoubles(const double* left, const double* right, std::size_t bytes) noexcept {
    return std::equal(left, left + bytes / sizeof(double), right) ? 1 : 0;
}

std::int64_t findMember(const Shape* shape, Word id) noexcept { return shape->find(id); }

std::int64_t typeFits(const Type* type, const Type* wanted) noexcept { return fits(type, wanted) ? 1 : 0; }

std::int64_t sameBytes(const Text* left, const Text* right) noexcept { return haveSameBytes(left, right) ? 1 : 0; }

double raise(double base, double exponent) noexcept { return power(base, exponent); }

double nextRandom(Environment* environment) noexcept { return environment->nextRandom(); }

Cell* allocate(Heap* heap, std::size_t bytes) noexcept {
    return orNull([&] { return heap->allocate<Cell>(Kind::None, 0, bytes); });
}

Text* extract(Heap* heap, const Text* text, std::int64_t first, std::int64_t last) noexcept {
    const std::optional<std::string_view> part = extractBytes(viewOf(text), first, last);
    return part ? orNull([&] { return yazoo::makeText(*heap, *part); }) : nullptr;
}

Text* makeText(Heap* heap, const char* bytes, std::size_t length) noexcept {
    return orNull([&] { return yazoo::makeText(*heap, {bytes, length}); });
}

Text* makeLetter(Jit* jit, std::int64_t byte) noexcept {
    const auto letter = static_cast<char>(byte);
    return jit->letters[byte] = makeText(&jit->machine.space.heap, &letter, 1);
}

Text* append(Heap* heap, Text* head, const Text* tail) noexcept {
    return orNull([&] { return appendText(*heap, head, viewOf(tail)); });
}

std::int64_t printString(Environment* environment, const Value* arguments, std::size_t count) noexcept {
    return orNull([&] {
        const Value& target = arguments[0];
        Heap& heap = environment->space.heap;
        if (Text* const text = target.kind == Kind::String
                                   ? joinScalars(heap, {arguments + 1, count - 1}, target.read<Text*>())
                                   : nullptr) {
            target.write(text);
        } else {
            builtins::printString({*environment, environment->space, {arguments, count}, {}, nullptr});
        }
        return 1;
    });
}

Variable* makeInstance(ObjectSpace* space, const Type* type, Cell* paths) noexcept {
    return orNull([&] {
        return type->prototype != nullptr ? instantiate(*space, *type->prototype, paths)
                                          : space->makeVariable(type, 1, paths);
    });
}

Scope* makeOwnScope(Machine* machine, Variable* self, Scope* path) noexcept {
    return orNull([&] { return machine->lastScope = makeScope(machine->space, {self}, path); });
}

std::int64_t noteAlias(ObjectSpace* space, Variable* target, Variable* holder) noexcept {
    return orNull([&] {
        space->noteAlias(*target, *holder);
        return 1;
    });
}

}  // namespace menagerie::yazoo::jit::helpers
