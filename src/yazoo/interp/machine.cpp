#include "yazoo/interp/machine.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>

#include "yazoo/interp/wiring.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/tracer.hpp"

namespace menagerie::yazoo {
namespace {

/// Address space, of which only what is used takes memory: 13 KB for each of 10,000 calls.
constexpr std::size_t kMappingBytes = std::size_t{128} << 20;

/// Under a memory limit, the frames get what the heap's excess leaves of half as much again.
std::size_t stackBytes(std::optional<std::size_t> maxMemory) {
    constexpr std::size_t kLeastBytes = std::size_t{16} << 20;
    return maxMemory ? std::clamp(*maxMemory / 10, kLeastBytes, kMappingBytes) : kMappingBytes;
}

const ColumnEdit* editOf(const Variable* variable, std::span<const ColumnEdit> columns) {
    const auto found = std::ranges::find(columns, variable, &ColumnEdit::column);
    return found == columns.end() ? nullptr : &*found;
}

/// Returns whether the value has changed.
bool followElements(Value& value, const Edit& edit) {
    const std::optional<std::uint32_t> offset = edit.map(value.offset, value.span().count);
    const Value old = value;
    if (!offset) {
        value.setTag(Form::Lost);
    } else if (value.form == Form::Element) {
        value.pointAt(value.variable, *offset);
    } else {
        value.offset = *offset;
    }
    return !offset || *offset != old.offset || value.address != old.address;
}

void followIndices(Value& place, const Edit& edit) {
    const std::optional<std::uint32_t> first =
        Edit{1, edit.width, edit.position, edit.removed, edit.inserted}.map(place.at.first, place.indices);
    if (first) {
        place.at.first = *first;
    } else {
        place.setTag(Form::Lost);
    }
}

}  // namespace

void* Machine::operator new(std::size_t /*bytes*/) {
    void* const memory =
        mmap(nullptr, kMappingBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    return memory;
}

void Machine::operator delete(void* memory) { munmap(memory, kMappingBytes); }

Machine::Machine(const RunOptions& options, Host& host, StopSignal& stopSignal)
    : stepsLeft(static_cast<std::int64_t>(std::min<std::uint64_t>(options.maxSteps.value_or(INT64_MAX), INT64_MAX))),
      countsSteps(options.maxSteps.has_value()),
      signal(stopSignal),
      space(*this, stopSignal, options.maxMemory, std::getenv("MENAGERIE_STRESS_COLLECTOR") != nullptr),
      environment(space, host),
      stackEnd_(reinterpret_cast<std::byte*>(this) + stackBytes(options.maxMemory) - kFrameHeaderBytes) {
    environment.chooseRoutines = chooseRoutines;
    environment.sandbox = options.sandbox;
    environment.traces = options.trace;
    environment.seedRandom(options.seed);
}

Frame* Machine::firstFrame() {
    constexpr std::size_t kCacheLine = 64;
    return reinterpret_cast<Frame*>(reinterpret_cast<std::byte*>(this) +
                                    (sizeof(Machine) / kCacheLine + 1) * kCacheLine);
}

void Machine::poll() {
    space.checkStop();
    signal.clear(StopSignal::kHousekeeping);
    if (!space.heap.wantsCollection()) return;
    collect();
    space.heap.enforceLimit();
}

void Machine::collect() {
    tidyCreations(space);
    lastScope = nullptr;
    space.collect();
}

void Machine::disturb(Frame& frame, Operand operand) const {
    const Instruction& instruction = *frame.ip;
    if (&frame == top) {
        // Generated code expects an instruction to change its own operands.
        if (!frame.block().uses(instruction, operand)) frame.disturbed |= Frame::kOther;
    } else {
        const bool isArgument = instruction.op == Op::Call && operand >= instruction.result;
        frame.disturbed |= isArgument ? Frame::kArguments : Frame::kOther;
    }
}

void Machine::elementsMoved(Variable& owner, std::uint32_t position, const Edit& edit,
                            std::span<const ColumnEdit> columns) {
    const Frame* const lowest = deepFrames.lowestUser(top, owner, columns);
    // Before any lender moves, so that each value moves once.
    forEachTemporary(
        [&](Frame& frame, Operand operand) {
            Value& value = frame.reg(operand);
            const bool wasBorrowed = value.form == Form::Borrowed;
            value.settle();
            if (wasBorrowed && value.hasSpan() && editOf(value.variable, columns) != nullptr) disturb(frame, operand);
        },
        lowest);
    forEachTemporary(
        [&](Frame& frame, Operand operand) {
            Value& value = frame.reg(operand);
            if (!value.hasSpan()) return;
            if (value.form == Form::Place && value.variable == &owner && value.at.member == position &&
                !value.has(Value::kWhole)) {
                followIndices(value, edit);
            } else if (const ColumnEdit* moved = editOf(value.variable, columns);
                       moved != nullptr && followElements(value, moved->edit)) {
                disturb(frame, operand);
            }
        },
        lowest);
    for (Frame* frame = top; frame != nullptr && frame >= lowest; frame = frame->parent) {
        const ColumnEdit* const moved = editOf(frame->self, columns);
        if (moved == nullptr || frame->instance == Frame::kDeleted) continue;
        const std::optional<std::uint32_t> instance = moved->edit.map(frame->instance, frame->count);
        if (instance != frame->instance) frame->disturbed |= Frame::kOther;
        frame->instance = instance.value_or(Frame::kDeleted);
        if (!instance) frame->count = 0;
    }
}

void Machine::memberRemoved(Variable& owner, std::uint32_t position) {
    const auto follow = [&](Value& value) {
        if (value.form != Form::Place || value.variable != &owner || value.at.member < position) return;
        if (value.at.member-- == position) value.setTag(Form::Lost);
    };
    if (heldPlaces_) {
        for (auto [held, end] = heldPlaces_->equal_range(&owner); held != end; ++held) follow(*held->second);
    } else {
        forEachTemporary([&](Frame& frame, Operand operand) { follow(frame.reg(operand)); },
                         deepFrames.lowestUser(top, owner, {}));
    }
}

void Machine::beginRemovals() noexcept try {
    heldPlaces_.emplace();
    forEachTemporary([&](Frame& frame, Operand operand) {
        Value& value = frame.reg(operand);
        if (value.form == Form::Place) heldPlaces_->emplace(value.variable, &value);
    });
} catch (const std::bad_alloc&) {
    // Each removal then searches the frames for itself.
    heldPlaces_.reset();
}

void Machine::watchedChanged(Variable& variable, std::optional<Word> id) {
    if (accelerator != nullptr) accelerator->watchedChanged(variable, id);
}

void Machine::markRoots(Tracer& tracer) {
    for (Variable* reg : environment.registers) tracer.mark(reg);
    for (Cell* root : roots) tracer.mark(root);
    for (const Script* caller : callers) tracer.mark(caller);
    tracer.mark(outerArguments);
    for (const Trap& trap : traps) {
        tracer.mark(trap.error.script);
        tracer.mark(trap.warning.script);
    }
    for (Frame* frame = top; frame != nullptr; frame = frame->parent) {
        tracer.mark(frame->self);
        tracer.mark(frame->path);
        tracer.mark(frame->sequence);
        tracer.mark(&frame->block().braces->script);
    }
    forEachTemporary([&](Frame& frame, Operand operand) { tracer.mark(frame.reg(operand)); });
}

void Machine::forgetUnmarked() {
    deepFrames.forgetUnmarked();
    if (accelerator != nullptr) accelerator->forgetUnmarked();
}

}  // namespace menagerie::yazoo
