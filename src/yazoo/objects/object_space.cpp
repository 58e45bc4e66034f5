#include "yazoo/objects/object_space.hpp"

#include <algorithm>
#include <cstring>

#include <new>
#include "yazoo/objects/tracer.hpp"

namespace menagerie::yazoo {
namespace {

void dropDuplicates(std::vector<Cell*>& cells) {
    std::ranges::sort(cells);
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
}

}  // namespace

ObjectSpace::ObjectSpace(Observer& spaceObserver, StopSignal& stopSignal, std::optional<std::size_t> memoryLimit,
                         bool stress)
    : heap(stopSignal, memoryLimit, stress), types(heap), observer(spaceObserver), signal(stopSignal) {}

Variable* ObjectSpace::makeVariable(const Type* type, std::uint32_t count, Cell* paths, bool isColumn) {
    Variable* const variable = type->kind == Kind::Composite
                                   ? makeComposite(types.emptyShape(type), paths, type->expectedMembers)
                                   : makeColumn(type->kind, type, type->elementBytes, count);
    variable->count = count;
    if (isColumn) variable->flags |= Cell::kColumn;
    return variable;
}

Variable* ObjectSpace::makeLinks(std::uint32_t count, bool unjammable) {
    Variable* const links = makeColumn(Kind::Links, nullptr, sizeof(Slot), count);
    links->flags |= Cell::kColumn | (unjammable ? Cell::kUnjammableLinks : 0);
    return links;
}

Variable* ObjectSpace::wrap(const Span& span, bool unjammable) {
    const auto flags = static_cast<std::uint8_t>(Member::kIsWide | (unjammable ? Member::kIsUnjammable : 0));
    Variable* const wrapper = makeHolder({0, span.variable->type(), flags});
    wrapper->slots[0] = {};
    link(*wrapper, wrapper->slots[0], span);
    return wrapper;
}

void ObjectSpace::shareShape(Variable& object, const Type* type, bool clipped) {
    object.shape = types.shape(type, clipped, members_);
}

Shape* ObjectSpace::withMember(const Shape* shape, std::uint32_t position, const Member& member) {
    const std::uint64_t hash =
        (reinterpret_cast<std::uintptr_t>(shape) + 3 * reinterpret_cast<std::uintptr_t>(member.restriction) +
         (static_cast<std::uint64_t>(member.id) << 12) + (static_cast<unsigned>(member.fixed) << 8) + member.flags) *
        0x9E37'79B9'7F4A'7C15;
    Transition& known = transitions_[(hash >> 48) % transitions_.size()];
    if (known.from == shape && known.position == position && known.to->member(position) == member) return known.to;
    members_ = shape->members();
    members_.resize(std::max(shape->size, position + 1));
    members_[position] = member;
    known = {shape, types.shape(shape->type, shape->clipped, members_), position};
    return known.to;
}

void ObjectSpace::noteMemberChange(Variable& object, Word id, Bindings affected) {
    if ((bindingsOf(id) & affected) != 0) ++epoch;
    if (object.has(Cell::kWatched)) observer.watchedChanged(object, id);
}

std::uint32_t ObjectSpace::addMember(Variable& object, const Member& member, const Slot& slot) {
    Shape* const shape = object.shape;
    const std::uint32_t position = shape->size;
    const std::size_t room =
        object.has(Cell::kOwnsBuffer) ? Heap::bufferBytes(object) / sizeof(Slot) : object.inlineSlots;
    if (position == room) {
        ++epoch;  // The slots may move even if a later step fails.
        heap.resizeBuffer(object, std::max<std::size_t>(2 * room, 4) * sizeof(Slot), position * sizeof(Slot));
        noteChange(object, kSlotAddresses);
    }
    object.slots[position] = slot;

    if (!shape->isPrivate() && position == Shape::kMostSharedMembers) {
        auto own = std::make_unique<Shape>(shape->type, shape->clipped, shape->members());
        own->makePrivate();
        object.shape = heap.adopt(std::move(own));
    }
    if (object.shape->isPrivate()) {
        object.shape->append(member);
    } else if (shape->successor != nullptr && shape->successor->member(position) == member) {
        object.shape = shape->successor;
    } else {
        object.shape = shape->successor = withMember(shape, position, member);
    }

    // Blank composites have nothing in common, but most are arrays, with one member.
    const std::size_t mostExpected = shape->type->codes.empty() ? 1 : kMostInlineSlots;
    if (position < mostExpected && position >= shape->type->expectedMembers) {
        shape->type->expectedMembers = static_cast<std::uint8_t>(position + 1);
    }
    noteMemberChange(object, member.id, kBoundOutside);
    return position;
}

void ObjectSpace::changeMember(Variable& object, std::uint32_t position, const Member& member) {
    Shape* const shape = object.shape;
    if (shape->member(position) == member) return;
    if (shape->isPrivate()) {
        shape->replace(position, member);
    } else {
        object.shape = withMember(shape, position, member);
    }
    noteMemberChange(object, member.id, kBound);
}

void ObjectSpace::removeMember(Variable& object, std::uint32_t position, std::size_t firstConcerned) {
    Shape* const shape = object.shape;
    const std::uint32_t size = shape->size;
    const Word id = shape->member(position).id;
    if (shape->isPrivate()) {
        shape->erase(position);
    } else {
        members_ = shape->members();
        members_.erase(members_.begin() + position);
        shareShape(object, shape->type, shape->clipped);
    }
    std::copy(object.slots + position + 1, object.slots + size, object.slots + position);

    for (Creation& creation : std::span(creations).subspan(firstConcerned)) {
        if (creation.owner != &object || creation.position == kNoMember || creation.position < position) continue;
        creation.position = creation.position == position ? kNoMember : creation.position - 1;
    }
    observer.memberRemoved(object, position);
    noteChange(object, id);
    // What was an array, or had an index, may now have another.
    noteChange(object, position == 0 ? std::nullopt : std::optional(kSlotAddresses));
}

void ObjectSpace::setType(Variable& object, const Type* type, Cell* paths) {
    if (object.shape->isPrivate()) {
        object.shape->type = type;
    } else if (object.shape->type != type) {
        members_ = object.shape->members();
        shareShape(object, type, object.shape->clipped);
    }
    object.paths = paths;
    noteChange(object);
}

void ObjectSpace::clip(Variable& object) {
    if (object.shape->clipped) return;
    if (object.shape->isPrivate()) {
        object.shape->clipped = true;
    } else {
        members_ = object.shape->members();
        shareShape(object, object.shape->type, true);
    }
    noteChange(object);
}

void ObjectSpace::addHolder(Variable& column, Cell& holder) try {
    column.flags |= Cell::kHasHolders;
    std::vector<Cell*>& holders = holders_[&column];
    if (!holders.empty() && holders.back() == &holder) return;
    if (holders.size() == holders.capacity() && holders.size() >= 8) {
        dropDuplicates(holders);
        holders.reserve(2 * holders.size());
    }
    holders.push_back(&holder);
} catch (const std::bad_alloc&) {
    forgetHolders();
    throw;
}

std::span<Cell* const> ObjectSpace::holdersOf(Variable& column) {
    if (!column.has(Cell::kHasHolders)) return {};
    std::vector<Cell*>& holders = holders_[&column];
    dropDuplicates(holders);
    return holders;
}

void ObjectSpace::collect() {
    for (const auto& [column, holders] : holders_) column->flags &= ~Cell::kHasHolders;
    holders_.clear();
    transitions_.fill({});
    heap.clearMarks();

    try {
        Tracer tracer(*this);
        types.markRoots(tracer);
        observer.markRoots(tracer);
        for (const Creation& creation : creations) tracer.mark(creation.owner);
        tracer.finish();

        observer.forgetUnmarked();
        types.forgetUnmarked();
    } catch (const std::bad_alloc&) {
        // Cells that the marking has not reached would be handed out again.
        heap.markAll();
        forgetHolders();
        throw;
    }
    heap.sweep();
    holdersComplete_ = true;
    ++epoch;
    ++collections;
}

void ObjectSpace::checkStop() const {
    if (signal.raised(StopSignal::kInterrupt)) throw Stopped{Stopped::Why::Interrupt};
    if (signal.raised(StopSignal::kTimeout)) throw Stopped{Stopped::Why::Timeout};
}

}  // namespace menagerie::yazoo
