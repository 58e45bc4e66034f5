#include <algorithm>
#include <array>
#include <cstring>
#include <map>
#include <memory_resource>

#include "yazoo/library/building.hpp"
#include "yazoo/library/library_call.hpp"
#include "yazoo/library/quick_function.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {
namespace {

/// Copies all that can be reached from a value. What the original shares within itself, the copy shares within
/// itself. It goes in three rounds, none of which recurses: what is owned, then aliases, then search paths.
class DeepCopy {
public:
    explicit DeepCopy(ObjectSpace& space) : space_(space) {}

    Variable* of(const Span& original) {
        Variable* const copy = copyOwned(original, false);
        while (!aliases_.empty()) {
            const Alias alias = aliases_.back();
            aliases_.pop_back();
            resolve(alias);
        }
        for (const Pair& pair : composites_) redirectPaths(pair);
        return copy;
    }

private:
    struct Pair {
        Span original;
        Variable* copy;
    };
    struct Alias {
        Variable* holder;
        std::uint32_t position;
        Span target;
    };

    Variable* copyOwned(const Span& original, bool isColumn) {
        Variable* const copy = copyOne(original, isColumn);
        while (!unfilled_.empty()) {
            space_.checkStop();
            const Pair pair = unfilled_.back();
            unfilled_.pop_back();
            fillSlots(pair);
        }
        return copy;
    }

    Variable* copyOne(const Span& span, bool isColumn) {
        const Variable& original = *span.variable;
        Variable* copy = nullptr;
        if (original.kind == Kind::Links) {
            copy = space_.makeLinks(span.count, original.has(Cell::kUnjammableLinks));
        } else if (original.kind == Kind::Composite) {
            copy = space_.makeComposite(shapeFor(*original.shape), nullptr, original.shape->size);
            copy->count = span.count;
            if (isColumn) copy->flags |= Cell::kColumn;
            std::fill_n(copy->slots, original.shape->size, Slot{});
            if (original.paths != nullptr) composites_.push_back({span, copy});
        } else {
            copy = space_.makeVariable(original.type(), span.count, nullptr, isColumn);
            std::memcpy(copy->data, original.element(span.offset), span.count * original.elementBytes());
        }
        if (!isPrimitive(original.kind)) unfilled_.push_back({span, copy});
        if (original.aliased || (original.kind == Kind::Composite && original.isColumn()))
            copies_[{&original, span.offset}] = copy;
        return copy;
    }

    /// A private shape cannot be shared, and no define will come to finish a member of the copy.
    Shape* shapeFor(Shape& original) {
        const auto isPending = [](const Member& member) { return member.has(Member::kIsPending); };
        if (!original.isPrivate() && std::ranges::none_of(original.members(), isPending)) return &original;
        std::vector<Member> members = original.members();
        for (Member& member : members) member.flags &= ~Member::kIsPending;
        if (!original.isPrivate()) return space_.types.shape(original.type, original.clipped, members);
        auto shape = std::make_unique<Shape>(original.type, original.clipped, std::move(members));
        shape->makePrivate();
        return space_.heap.adopt(std::move(shape));
    }

    void fillSlots(const Pair& pair) {
        const Variable& original = *pair.original.variable;
        const bool isLinks = original.kind == Kind::Links;
        for (std::uint32_t position = 0; position < (isLinks ? pair.copy->count : original.shape->size); ++position) {
            const Slot& slot = original.slots[position + (isLinks ? pair.original.offset : 0)];
            Slot& own = pair.copy->slots[position] = slot;
            if (slot.target == nullptr) continue;
            const Span target = isLinks ? Span{slot.target, slot.offset} : spanBelow(pair.original, slot);
            if (slot.isAlias()) {
                own = {nullptr, 0, slot.indices()};
                aliases_.push_back({pair.copy, position, target});
            } else {
                own.target = copyOne(target, !isLinks && (pair.copy->isColumn() || isWide(original, position)));
            }
        }
    }

    static bool isWide(const Variable& holder, std::uint32_t position) {
        return holder.kind == Kind::Composite && holder.shape->member(position).has(Member::kIsWide);
    }

    [[nodiscard]] std::optional<Span> copyOf(const Span& original) const {
        auto found = copies_.upper_bound({original.variable, original.offset});
        if (found == copies_.begin() || (--found)->first.first != original.variable) return std::nullopt;
        const Span copy{found->second, original.offset - found->first.second, original.count};
        return copy.offset + copy.count <= copy.variable->count ? std::optional(copy) : std::nullopt;
    }

    void resolve(const Alias& alias) {
        Slot& slot = alias.holder->slots[alias.position];
        if (const std::optional<Span> copy = copyOf(alias.target)) return space_.link(*alias.holder, slot, *copy);
        // A view of other elements becomes an array of its own, which can be resized.
        if (isWide(*alias.holder, alias.position)) {
            slot.target = copyOwned(alias.target, true);
        } else {
            space_.link(*alias.holder, slot, {copyOwned(alias.target, false)});
        }
    }

    void redirectPaths(const Pair& pair) {
        space_.checkStop();
        Cell* const pinned = pinPaths(space_, pair.original.variable->paths, pair.original);
        paths_.resize(pair.copy->type()->codes.size());
        for (std::size_t code = 0; code < paths_.size(); ++code) paths_[code] = redirect(pathOf(pinned, code));
        pair.copy->paths = unpinPaths(space_, makePaths(space_, paths_), *pair.copy);
    }

    /// `path` with each stop that has been copied replaced by its copy.
    Scope* redirect(Scope* path) {
        stops_.clear();
        for (; path != nullptr && !path->isLibrary && !redirected_.contains(path); path = path->parent)
            stops_.push_back(path);
        if (redirected_.contains(path)) path = redirected_[path];
        for (std::size_t index = stops_.size(); index-- > 0;) {
            Scope* const stop = stops_[index];
            const Span span{stop->object, stop->instance, stop->count};
            const std::optional<Span> copy = stop->deleted ? std::nullopt : copyOf(span);
            const bool stays = stop->deleted || (!copy && path == stop->parent);
            path = redirected_[stop] = stays ? stop : makeScope(space_, copy.value_or(span), path);
        }
        return path;
    }

    ObjectSpace& space_;
    /// Most values are small, and their copy then takes nothing from `malloc`.
    std::array<std::byte, 2048> firstBytes_;
    std::pmr::monotonic_buffer_resource memory_{firstBytes_.data(), firstBytes_.size()};
    std::pmr::vector<Pair> unfilled_{&memory_};
    std::pmr::vector<Pair> composites_{&memory_};
    std::pmr::vector<Alias> aliases_{&memory_};
    /// By the variable and the first of its instances that was copied.
    std::pmr::map<std::pair<const Variable*, std::uint32_t>, Variable*> copies_{&memory_};
    std::pmr::map<Scope*, Scope*> redirected_{&memory_};
    std::pmr::vector<Scope*> paths_{&memory_};
    std::pmr::vector<Scope*> stops_{&memory_};
};

/// A copy of a record that has only numbers and strings of its own, and is on no search path; null for anything else.
Variable* copyOfPlainRecord(ObjectSpace& space, const Variable& record) {
    if (record.kind != Kind::Composite || record.isColumn() || record.aliased ||
        record.shape->plainPrefix != record.shape->size ||
        !std::ranges::all_of(record.shape->members(), isScalar, &Member::fixed))
        return nullptr;
    Variable* const copy = space.makeComposite(record.shape, record.paths, record.shape->size);
    for (std::uint32_t position = 0; position < record.shape->size; ++position)
        copy->slots[position] = {space.box(Value::ofElement(record.slots[position].target))};
    return copy;
}

Value freshCopy(LibraryCall& call) {
    const Value& original = call.arguments[0];
    if (original.form == Form::Void) return original;
    if (isScalar(original.kind)) return Value::ofElement(call.space.box(original));
    Variable* const record = copyOfPlainRecord(call.space, *original.variable);
    return Value::ofElement(record != nullptr ? record : DeepCopy(call.space).of(original.span()));
}

constexpr auto kCopyingEntries = std::to_array<LibraryEntry>({
    quickFunction<freshCopy>(
        "new(value)", "A fresh copy of the value and all that it points at. Keep it with :=@, as in b :=@ new(a).", 1,
        1),
});

}  // namespace

LibraryEntries copyingEntries() { return kCopyingEntries; }

}  // namespace menagerie::yazoo
