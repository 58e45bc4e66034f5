#include <algorithm>
#include <bit>

#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {
namespace {

constexpr std::size_t kMostInlineFields = 12;

}  // namespace

Ssa Translator::allocate(const Cell& header, std::size_t bytes) {
    Heap& heap = machine_.space.heap;
    Heap::Gap& gap = heap.gapFor(bytes);
    const auto place = [&](std::byte* const& pointer) {
        return native::Address{out_.pointer(&pointer), 0, native::Storage::I64, {kAllocator}};
    };
    // Read afresh each time, since they are not worth a register.
    const Ssa cursor = out_.loadVolatile(place(gap.cursor));
    const auto refill = [&] {
        const Ssa found = out_.callHelper(
            helpers::allocate, {out_.pointer(&heap), out_.integer(static_cast<std::int64_t>(bytes))}, kAllocates);
        guard(out_.unequal(found, 0));
        return found;
    };
    const Ssa cell = out_.unless(cursor, out_.equal(cursor, out_.loadVolatile(place(gap.limit))), refill, true);
    out_.store(place(gap.cursor), out_.plus(cell, static_cast<std::int64_t>(Heap::cellBytes(bytes))));
    out_.initialize(cell, field::kHeader, out_.integer(std::bit_cast<std::int64_t>(header)));
    return cell;
}

Ssa Translator::makeRecipe(const Type& type, Ssa paths, Word block) {
    const Ssa recipe = allocate({Kind::Recipe, 0, false, 0, 1}, sizeof(Recipe));
    out_.initialize(recipe, field::kRecipeType, out_.refer(&type));
    out_.initialize(recipe, field::kRecipePaths, paths);
    out_.initialize(recipe, field::kRecipeBlock, out_.integer(block));
    return recipe;
}

Ssa Translator::makeScalar(const Type& type, Ssa data, native::Storage storage) {
    const Ssa variable = allocate({type.kind, 0, false, 0, 1}, sizeof(Variable));
    out_.initialize(variable, field::kData, out_.plus(variable, field::kInlineData.offset));
    out_.initialize(variable, field::kPrimitiveType, out_.refer(&type));
    if (bytesOf(storage) < sizeof(std::uint64_t)) out_.initialize(variable, field::kInlineData, out_.integer(0));
    out_.initialize(variable, {field::kInlineData.offset, storage}, data);
    return variable;
}

Ssa Translator::boxed(const Known& scalar) {
    return makeScalar(*machine_.space.types.basic(scalar.kind), loadScalar(scalar), storageOf(scalar.kind));
}

Ssa Translator::makeComposite(const Shape& shape, Ssa paths, std::size_t room) {
    const Ssa object = allocate({Kind::Composite, 0, false, static_cast<std::uint8_t>(room), 1},
                                sizeof(Variable) + room * sizeof(Slot));
    out_.initialize(object, field::kSlots, out_.plus(object, sizeof(Variable)));
    out_.initialize(object, field::kShape, out_.refer(&shape));
    out_.initialize(object, field::kPaths, paths);
    return object;
}

void Translator::initializeSlot(Ssa object, std::uint32_t position, Ssa target, std::uint32_t width) {
    const auto displacement = static_cast<std::int32_t>(sizeof(Variable) + position * sizeof(Slot));
    out_.initialize(object, field::kTarget, target, displacement);
    out_.initialize(object, field::kOffsetAndWidth, out_.integer(static_cast<std::int64_t>(std::uint64_t{width} << 32)),
                    displacement);
}

Ssa Translator::makeInstance(const Type& type, Ssa paths) {
    if (isScalar(type.kind)) return makeScalar(type, out_.integer(0), native::Storage::I64);
    const Variable* const prototype = type.prototype;
    const std::span slots(prototype == nullptr ? nullptr : prototype->slots,
                          prototype == nullptr ? 0 : prototype->shape->size);
    const std::size_t room = std::max<std::size_t>(slots.size(), type.expectedMembers);
    const auto isSimple = [](const Slot& slot) { return slot.target == nullptr || isScalar(slot.target->kind); };
    if (prototype == nullptr || room > kMostInlineFields || !std::ranges::all_of(slots, isSimple)) {
        const Ssa made = out_.callHelper(helpers::makeInstance,
                                         {out_.pointer(&machine_.space), out_.refer(&type), paths}, kAllocates);
        guard(out_.unequal(made, 0));
        return made;
    }
    out_.refer(prototype);
    const Ssa object = makeComposite(*prototype->shape, paths, room);
    for (std::uint32_t position = 0; const Slot& slot : slots) {
        const Variable* const original = slot.target;
        const Ssa copy = original == nullptr ? out_.integer(0)
                                             : makeScalar(*original->primitiveType,
                                                          out_.integer(static_cast<std::int64_t>(original->inlineData)),
                                                          native::Storage::I64);
        initializeSlot(object, position++, copy, 1);
    }
    return object;
}

Ssa Translator::scopeOf(const Activation& activation) {
    const Ssa object = activation.self;
    requireSingle(object);
    const Ssa parent = pathOf(activation);
    const native::Address last{out_.pointer(&machine_.lastScope), 0, native::Storage::I64, {kAllocator}};
    const Ssa usual = out_.loadVolatile(last);
    const Ssa isStale = out_.unless(out_.truth(true), out_.unequal(usual, 0), [&] {
        return out_.bitNot(out_.bitAnd(out_.equal(out_.load(usual, field::kObject), object),
                                       out_.equal(out_.load(usual, field::kOuter), parent)));
    });
    return out_.unless(usual, isStale, [&] {
        const Ssa made = out_.callHelper(helpers::makeOwnScope, {out_.pointer(&machine_), object, parent}, kAllocates);
        guard(out_.unequal(made, 0));
        return made;
    });
}

bool Translator::makeList() {
    const Instruction& now = instruction();
    const InlineList& list = current_->block->lists[now.hint];
    if (list.shape == nullptr || list.entries.size() != now.count || now.count > kMostInlineFields) return false;
    std::vector<Known> items;
    for (std::uint32_t index = 0; index < now.count; ++index) {
        const Operand operand = now.b + static_cast<Operand>(index) * kRegisterBytes;
        const Known item = temporaryAt(*current_, operand);
        const bool isHeld = item.is == Known::Is::Held;
        const std::optional<Known> instance = checked(isHeld ? item : readInstance(operand));
        if (!instance) return false;
        if (!isHeld) requireSingle(instance->variable);
        items.push_back(*instance);
    }
    const Ssa object = makeComposite(*list.shape, scopeOf(*current_), now.count);
    for (std::uint32_t position = 0; const Known& item : items) {
        const bool isAlias = list.entries[position].role == InlineList::Role::Alias;
        const Ssa target = item.is == Known::Is::Held ? boxed(item) : item.variable;
        if (isAlias) out_.store(target, field::kAliased, out_.integer(1));
        initializeSlot(object, position++, target, isAlias ? 1 | Slot::kAliasBit : 1);
    }
    setResult(Known::element(Kind::Composite, object, out_.integer(0)));
    return true;
}

}  // namespace menagerie::yazoo::jit
