#include "yazoo/interp/lists.hpp"

#include <fmt/core.h>

#include "yazoo/interp/names.hpp"
#include "yazoo/objects/operands.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

void replace(Machine& machine, Value& reg, const Value& value) {
    machine.deepFrames.noteChanged(value);
    reg = value;
    Frame& frame = ownerOf(*machine.top, reg);
    machine.disturb(frame,
                    static_cast<Operand>(reinterpret_cast<std::byte*>(&reg) - reinterpret_cast<std::byte*>(&frame)));
}

Shape* shapeOf(ObjectSpace& space, const InlineList& list) {
    std::vector<Member> members;
    for (const auto& [id, role] : list.entries) {
        const auto flags = static_cast<std::uint8_t>(Member::kIsUnjammable |
                                                     (role == InlineList::Role::Hidden ? Member::kIsHidden : 0));
        members.push_back({id, nullptr, flags});
    }
    return space.types.shape(list.braces->type(), false, members);
}

}  // namespace

void giveVariable(Machine& machine, Value& reg) {
    reg.settle();
    if (reg.form != Form::Held && reg.form != Form::Borrowed) return;
    Value& holder = reg.form == Form::Held ? reg : *reg.lender;
    replace(machine, holder, Value::ofElement(machine.space.box(holder)));
    machine.forEachTemporary(
        [&](Frame& frame, Operand operand) {
            Value& value = frame.reg(operand);
            if (value.form != Form::Borrowed) return;
            value.settle();
            if (value.form == Form::Element && value.variable == holder.variable) machine.disturb(frame, operand);
        },
        &holder);
}

Value asItem(ObjectSpace& space, const Value& value, std::size_t operand) {
    if (value.form == Form::Lost) failUnjammed(false);
    if (value.form == Form::Void) return Value::ofVoid();
    if (value.form == Form::Type || (value.form == Form::Dressed && !value.hasSpan())) {
        fail(ErrorCode::IllegalTarget,
             fmt::format("the operand {} is a type, so nothing can point at it", subject(operand)));
    }
    const Value data = dataOrVoid(value, operand);
    return data.form == Form::Range ? Value::ofElement(space.wrap(data.span(), true)) : data;
}

Scope* scopeOf(Machine& machine, const Frame& frame) {
    if (frame.instance == Frame::kDeleted) failDeletedSelf();
    const Scope* const last = machine.lastScope;
    if (last == nullptr || last->object != frame.self || last->parent != frame.path || frame.self->isColumn()) {
        auto* const parent = static_cast<Scope*>(pinPaths(machine.space, frame.path, frame.span()));
        machine.lastScope = makeScope(machine.space, frame.span(), parent);
    }
    return machine.lastScope;
}

Variable* buildList(Machine& machine, Frame& frame, InlineList& list, Operand first) {
    ObjectSpace& space = machine.space;
    if (list.shape == nullptr) list.shape = shapeOf(space, list);
    Variable* const object = space.makeComposite(list.shape, scopeOf(machine, frame), list.entries.size());
    Slot* slot = object->slots;
    for (const auto& [id, role] : list.entries) {
        Slot& own = *slot++ = {};
        if (role == InlineList::Role::Hidden) continue;
        Value& reg = frame.reg(first);
        first += kRegisterBytes;
        if (reg.form == Form::Held && &frame == machine.top && frame.ip->op != Op::Call) {
            // Only a function that has been called can have borrowed it.
            reg.pointAt(space.box(reg), 0);
        } else if (reg.form != Form::Element) {
            giveVariable(machine, reg);
        }
        if (reg.form == Form::Lost) own.offset = Slot::kUnjammed;
        if (reg.form == Form::Lost || reg.form == Form::Void) continue;
        const Span item =
            reg.form == Form::Element ? Span{reg.variable, reg.offset} : asItem(space, reg, SIZE_MAX).span();
        if (role == InlineList::Role::Copy) {
            own.target = item.variable;
        } else {
            space.link(*object, own, item);
        }
    }
    return object;
}

void gatherIndices(ObjectSpace& space, const Value& list, std::vector<Value>& values) {
    const Value composite = dataOf(asItem(space, list, SIZE_MAX), SIZE_MAX);
    if (composite.kind != Kind::Composite) fail(ErrorCode::NotComposite, "an argument list must be a composite");
    for (const Span& run : indexRuns(composite.span())) {
        space.heap.requireRoom((values.size() + run.count) * sizeof(Value));
        if (run.count > values.capacity()) values.reserve(values.size() + run.count);
        for (std::uint32_t index = 0; index < run.count; ++index) {
            if (space.signal.raised()) space.checkStop();
            values.push_back(run.variable == nullptr ? Value::ofVoid()
                                                     : Value::ofElement(run.variable, run.offset + index));
        }
    }
}

Value argumentList(Machine& machine, const Frame& frame) {
    Value& head = *frame.arguments;
    if (head.form == Form::Arguments) {
        Frame& caller = ownerOf(*machine.top, head);
        replace(machine, head,
                Value::ofElement(buildList(machine, caller, caller.block().lists[caller.ip->hint], caller.ip->b)));
    }
    return head;
}

Value argumentCodes(Machine& machine, const Frame& frame) {
    if (frame.arguments->form != Form::Arguments) return *frame.arguments;
    Frame& caller = ownerOf(*machine.top, *frame.arguments);
    return Value::ofType(caller.block().lists[caller.ip->hint].braces->type(), scopeOf(machine, caller));
}

std::optional<Value> argumentAt(Machine& machine, const Frame& frame, std::int64_t index) {
    Value* const head = frame.arguments;
    if (head->form != Form::Arguments || index < 1 || index > head->offset) return std::nullopt;
    Value& item = head[index - 1 - head->offset];
    if (item.form == Form::Raw) item.settle();
    if (item.form == Form::Held) {
        Value borrowed;
        borrowed.borrow(item);
        return borrowed;
    }
    // A range is wrapped once, so that the argument stays one and the same variable.
    if (item.form == Form::Range || item.form == Form::Dressed)
        replace(machine, item, asItem(machine.space, item, SIZE_MAX));
    return asItem(machine.space, item, SIZE_MAX);
}

}  // namespace menagerie::yazoo
