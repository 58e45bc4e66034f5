#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "support/stop_signal.hpp"
#include "yazoo/objects/catalogue.hpp"
#include "yazoo/objects/edit.hpp"
#include "yazoo/objects/heap.hpp"
#include "yazoo/objects/script_error.hpp"
#include "yazoo/objects/value.hpp"

namespace menagerie::yazoo {

/// Stands for a member's ID when what has changed is where the slots of a composite lie.
inline constexpr Word kSlotAddresses = INT64_MIN;

/// The running machine, as the objects see it: it holds references that they must keep true.
class Observer {
public:
    virtual ~Observer() = default;

    virtual void warn(const ScriptError& warning) = 0;
    /// Member `position` of `owner` has had `edit` made to its indices, which has moved the instances of `columns`.
    virtual void elementsMoved(Variable& owner, std::uint32_t position, const Edit& edit,
                               std::span<const ColumnEdit> columns) = 0;
    virtual void memberRemoved(Variable& owner, std::uint32_t position) = 0;
    /// Between these two, many members are removed and nothing else happens.
    virtual void beginRemovals() noexcept = 0;
    virtual void endRemovals() noexcept = 0;
    /// The member `id` of a watched variable has changed, or without an ID, its type, paths, size or storage.
    virtual void watchedChanged(Variable& variable, std::optional<Word> id) = 0;
    virtual void markRoots(Tracer& tracer) = 0;
    /// Marking is done; whatever is held weakly and is not marked is about to be freed.
    virtual void forgetUnmarked() = 0;
};

/// Tells one running define from all others.
struct DefineKey {
    const void* frame = nullptr;
    const void* node = nullptr;
    bool operator==(const DefineKey&) const = default;
};

/// A member that a running define has made or come upon unfinished.
struct Creation {
    enum class Role : std::uint8_t {
        Made,      ///< Dropped if the define fails.
        Reserved,  ///< Made ahead of the right side; dropped only while it is still pending.
        Shared,    ///< Made by a define further out, which this one finishes early.
    };
    Variable* owner;
    std::uint32_t position;  ///< `kNoMember` once it has been removed.
    Role role;
    DefineKey key;
    std::uint64_t serial;
};

/// All the variables of one runtime, and the changes to their structure that others must hear of.
class ObjectSpace {
public:
    static constexpr std::size_t kMostInlineSlots = (Heap::kLargestCell - sizeof(Variable)) / sizeof(Slot);

    ObjectSpace(Observer& spaceObserver, StopSignal& stopSignal, std::optional<std::size_t> memoryLimit, bool stress);

    /// `count` instances, all zero. A composite has no members yet.
    Variable* makeVariable(const Type* type, std::uint32_t count = 1, Cell* paths = nullptr, bool isColumn = false);
    Variable* makeComposite(Shape* shape, Cell* paths, std::size_t room) {
        const std::size_t inlineSlots = room <= kMostInlineSlots ? room : 0;
        auto* object = heap.allocate<Variable>(Kind::Composite, 1, sizeof(Variable) + inlineSlots * sizeof(Slot));
        object->inlineSlots = static_cast<std::uint8_t>(inlineSlots);
        object->slots = reinterpret_cast<Slot*>(object + 1);
        object->shape = shape;
        object->paths = paths;
        if (room > inlineSlots) heap.resizeBuffer(*object, room * sizeof(Slot), 0);
        return object;
    }
    Variable* makeLinks(std::uint32_t count, bool unjammable);
    /// A variable of its own for a single number or string.
    Variable* box(const Value& scalar) {
        Variable* const variable = makeColumn(scalar.kind, types.basic(scalar.kind), 0, 1);
        copyScalar(scalar.kind, &variable->inlineData, scalar.address);
        return variable;
    }
    /// A blank composite with one member, whose slot is still to be set.
    Variable* makeHolder(const Member& member) {
        return makeComposite(withMember(types.emptyShape(types.blank()), 0, member), nullptr, 1);
    }
    /// A blank composite whose one member is an alias to `span`.
    Variable* wrap(const Span& span, bool unjammable);

    std::uint32_t addMember(Variable& object, const Member& member, const Slot& slot);
    void changeMember(Variable& object, std::uint32_t position, const Member& member);
    /// The caller may know that the creations before `firstConcerned` are about neither this member nor a later one.
    void removeMember(Variable& object, std::uint32_t position, std::size_t firstConcerned = 0);
    void setType(Variable& object, const Type* type, Cell* paths);
    void clip(Variable& object);
    /// To be called when anything but a member has changed that a name or generated code may depend on.
    void noteChange(Variable& variable, std::optional<Word> id = std::nullopt) {
        ++epoch;
        if (variable.has(Cell::kWatched)) observer.watchedChanged(variable, id);
    }

    /// Says that a name has been bound, in the running object or further out.
    void noteBinding(Word id, bool isOuter) { bindingsOf(id) |= isOuter ? kBoundOutside | kBound : kBound; }

    /// Points `slot`, which is part of `holder`, at instances that it does not own.
    void link(Variable& holder, Slot& slot, const Span& span) {
        if (slot.target != span.variable || !slot.isAlias()) noteAlias(*span.variable, holder);
        slot = {span.variable, span.offset, span.count | Slot::kAliasBit};
    }
    void noteAlias(Variable& target, Cell& holder) {
        target.aliased = true;
        if (target.isColumn()) addHolder(target, holder);
    }
    /// The composites, links and scopes that may point into a column.
    std::span<Cell* const> holdersOf(Variable& column);
    /// Says that a variable has become a column after aliases were made to it.
    void forgetHolders() { holdersComplete_ = false; }
    [[nodiscard]] bool knowsAllHolders() const { return holdersComplete_; }

    void collect();
    /// Throws `Stopped` if the host has asked for that. Long operations call it as they go.
    void checkStop() const;

    Heap heap;
    Catalogue types;
    Observer& observer;
    StopSignal& signal;
    /// Changes whenever a name that has been looked up may have come to mean something else.
    std::uint64_t epoch = 1;
    /// Set while an operation runs for the second time, after it asked for a collection.
    bool justCollected = false;
    std::vector<Creation> creations;
    std::uint64_t creationCount = 0;
    std::uint64_t collections = 0;
    /// Reused by each change to the size of an array.
    std::vector<ColumnEdit> editedColumns;

private:
    enum Bindings : std::uint8_t { kBound = 1, kBoundOutside = 2 };

    struct Transition {
        const Shape* from = nullptr;
        Shape* to = nullptr;
        std::uint32_t position = 0;
    };

    std::uint8_t& bindingsOf(Word id) { return bindings_[static_cast<std::uint64_t>(id) % bindings_.size()]; }
    /// As `noteChange`, for a member whose change matters only to names that have been bound in this way.
    void noteMemberChange(Variable& object, Word id, Bindings affected);
    /// The shared shape that has `member` at `position`, which may be one past the last, and is otherwise like `shape`.
    Shape* withMember(const Shape* shape, std::uint32_t position, const Member& member);
    void addHolder(Variable& column, Cell& holder);
    /// Gives `object` the shared shape with `members_` as its members.
    void shareShape(Variable& object, const Type* type, bool clipped);
    Variable* makeColumn(Kind kind, const Type* type, std::size_t elementBytes, std::uint32_t count) {
        auto* variable = heap.allocate<Variable>(kind, count);
        variable->data = reinterpret_cast<std::byte*>(&variable->inlineData);
        variable->primitiveType = type;
        variable->inlineData = 0;
        if (elementBytes * count > sizeof variable->inlineData) heap.resizeBuffer(*variable, elementBytes * count, 0);
        return variable;
    }

    std::unordered_map<Variable*, std::vector<Cell*>> holders_;
    bool holdersComplete_ = true;
    std::vector<Member> members_;
    /// By a hash, and only since the last collection.
    std::array<Transition, 128> transitions_{};
    std::array<std::uint8_t, 1024> bindings_{};
};

}  // namespace menagerie::yazoo
