#include "yazoo/objects/define.hpp"

#include <fmt/core.h>

#include <new>
#include <unordered_map>

#include "yazoo/objects/columns.hpp"
#include "yazoo/objects/copy.hpp"
#include "yazoo/objects/operands.hpp"
#include "yazoo/objects/prototype.hpp"
#include "yazoo/objects/steps.hpp"

namespace menagerie::yazoo {
namespace {

[[noreturn]] void failToFit(const Type* type, const Type* wanted, std::string_view role) {
    if (type->kind == Kind::Composite && wanted->kind == Kind::Composite) {
        fail(ErrorCode::TypeMismatch, fmt::format("the {} {} has another composite type, and each pair of braces is a "
                                                  "type of its own",
                                                  role, subject(0)));
    }
    fail(ErrorCode::TypeMismatch,
         fmt::format("the {} {} is {} and cannot become {}", role, subject(0), describe(wanted), describe(type)));
}

[[noreturn]] void failForPart(bool isWholeMember, std::string_view change) {
    if (!isWholeMember)
        fail(ErrorCode::IncompleteMember, fmt::format("cannot {} only some indices of a member", change));
    fail(ErrorCode::IncompleteVariable,
         fmt::format("cannot {} a field in only some elements of an array, unless it is a proxy (#::)", change));
}

/// One define, applied to one place.
class Retargeting {
public:
    Retargeting(ObjectSpace& space, const Place& place, unsigned flags)
        : space_(space), place_(place), flags_(flags), isNew_(place.member().has(Member::kIsPending)) {}

    /// Checks all that it can before it changes anything.
    void updateMember(const Type* type) {
        Member member = place_.member();
        if (has(kProxy) && !place_.isProxy()) {
            fail(ErrorCode::TypeMismatch, fmt::format("the member {} exists and is not a proxy", subject(0)));
        }
        if (type == nullptr) return;
        if (has(kUpdateMember | kNewTarget | kRelink) && !fits(type, member.restriction)) {
            failToFit(type, member.restriction, "member");
        }
        if (has(kNewTarget) && !has(kUnjammable)) checkVariables(type);
        if (!has(kUpdateMember) || type == member.restriction || (place_.isProxy() && !isNew_)) return;
        const bool isVoid = place_.slot().target == nullptr && !has(kRelink);
        if (!isNew_ && (!place_.isWholeMember() || (!place_.owner.isWhole() && !isVoid))) {
            failForPart(place_.isWholeMember(), "change the type of");
        }
        member.restriction = type;
        space_.changeMember(owner(), place_.position, member);
    }

    void newTarget(const SourceType& source) {
        if (source.type == nullptr) {
            if (has(kUnjammable)) relink(Value::ofVoid());
            return;
        }
        makeTokenOwn();
        if (place_.isProxy()) return newProxyTargets(source);
        if (place_.slot().target != nullptr && !has(kUnjammable)) return retypeVariables(source);
        if (!place_.isWholeMember() && !isNew_) failForPart(false, "give a new variable to");

        const Slot& slot = place_.slot();
        const bool isColumn = owner().isColumn() || place_.member().has(Member::kIsWide);
        const std::uint32_t count = instanceCount(owner().count, slot.indices());
        Variable* const variable = isColumn ? space_.makeVariable(source.type, count, source.paths, true)
                                            : makeSingle(source.type, source.paths);
        setFixed(isNew_ ? variable->kind : Kind::None);
        place_.slot() = {variable, 0, slot.indices()};
        if (variable->kind == Kind::Composite) variable->paths = unpinPaths(space_, source.paths, *variable);
    }

    /// `source` is void, an element or a range.
    void relink(const Value& source) {
        const bool isVoid = source.form == Form::Void;
        if (isVoid && !place_.isProxy() && place_.slot().target == nullptr && !place_.slot().isUnjammed()) return;
        makeTokenOwn();
        const bool resizes = place_.has(Value::kStar) && source.form == Form::Range && place_.owner.count == 1;
        if (!place_.isProxy()) {
            if (!place_.isWholeMember() || !place_.owner.isWhole()) failForPart(place_.isWholeMember(), "relink");
            if (!isVoid && !resizes) checkCounts(source);
            if (isVoid || owner().count == 1) return relinkMember(source);
            convertToProxy(space_, owner(), place_.position);
        } else if (resizes) {
            resizeMember(space_, place_.owner, place_.position, source.count);
            place_.indices = source.count;
        } else if (!isVoid) {
            checkCounts(source);
        }
        for (std::uint32_t index = 0; index < place_.count(); ++index) {
            if (isVoid) {
                place_.link(index) = {};
                continue;
            }
            const std::uint32_t offset = source.offset + (source.form == Form::Range ? index : 0);
            space_.link(*place_.slot().target, place_.link(index), {source.variable, offset, 1});
        }
    }

    /// Whether every variable of the place is a new clone, which is constructed already.
    [[nodiscard]] bool clonedAll() const { return clones_ == place_.pieceCount(); }

private:
    Variable* makeSingle(const Type* type, Cell* paths) {
        if (type->prototype == nullptr || !has(kRunConstructor) || has(kRelink))
            return space_.makeVariable(type, 1, paths);
        ++clones_;
        return instantiate(space_, *type->prototype, paths);
    }

    [[nodiscard]] bool has(unsigned flags) const { return (flags_ & flags) != 0; }
    [[nodiscard]] Variable& owner() const { return *place_.owner.variable; }

    void setFixed(Kind kind) {
        Member member = place_.member();
        member.fixed = kind;
        space_.changeMember(owner(), place_.position, member);
    }

    /// The tokens of a method that runs in some elements of an array belong to those elements.
    void makeTokenOwn() {
        if (has(kUnjammable) && !place_.owner.isWhole() && !place_.isProxy()) {
            convertToProxy(space_, owner(), place_.position);
        }
    }

    void checkVariables(const Type* type) const {
        for (std::uint32_t index = 0; index < place_.pieceCount(); ++index) {
            const Span piece = place_.piece(index);
            if (piece.variable == nullptr || piece.variable->type() == type) continue;
            if (!fits(type, piece.variable->type())) failToFit(type, piece.variable->type(), "variable");
            if (!piece.isWhole()) failForPart(place_.isProxy() || place_.isWholeMember(), "change the type of");
        }
    }

    void retype(const Span& span, const Type* type, Cell* paths) {
        Variable& variable = *span.variable;
        if (variable.kind != Kind::Composite || !span.isWhole()) return;
        paths = unpinPaths(space_, paths, variable);
        if (variable.type() != type || !samePaths(variable.paths, paths)) space_.setType(variable, type, paths);
    }

    void retypeVariables(const SourceType& source) {
        if (place_.pieceCount() == 1) retype(place_.piece(0), source.type, source.paths);
    }

    void newProxyTargets(const SourceType& source) {
        Cell* const ownersPaths = unpinPaths(space_, source.paths, owner());
        for (std::uint32_t index = 0; index < place_.count(); ++index) {
            const Span element{&owner(), place_.owner.offset + index / place_.indices, 1};
            Cell* const paths = pinPaths(space_, ownersPaths, element);
            if (place_.link(index).target != nullptr && !has(kUnjammable)) {
                retype(place_.piece(index), source.type, paths);
            } else {
                space_.link(*place_.slot().target, place_.link(index), {makeSingle(source.type, paths)});
            }
        }
    }

    void checkCounts(const Value& source) const {
        if (source.form == Form::Range ? source.count == place_.count() : place_.indices == 1) return;
        fail(ErrorCode::MismatchedIndices,
             fmt::format("cannot relink {} indices to {}", place_.count(), source.span().count));
    }

    void relinkMember(const Value& source) {
        Member member = place_.member();
        member.fixed = Kind::None;
        if (source.form == Form::Range && source.count != 1) member.flags |= Member::kIsWide;
        space_.changeMember(owner(), place_.position, member);
        if (source.form == Form::Void) {
            place_.slot() = {nullptr, 0, place_.indices};
        } else {
            space_.link(owner(), place_.slot(), source.span());
        }
        if (!member.has(Member::kIsWide)) return;
        owner().shape->forgetTotalsFrom(place_.position);
        space_.noteChange(owner());
    }

    ObjectSpace& space_;
    Place place_;
    unsigned flags_;
    bool isNew_;
    std::uint32_t clones_ = 0;
};

/// Lets the members that a define has made be found.
void publish(ObjectSpace& space, DefineKey key) {
    tidyCreations(space);
    for (std::size_t index = space.creations.size(); index-- > 0 && space.creations[index].key == key;) {
        const Creation& creation = space.creations[index];
        if (creation.position == kNoMember) continue;
        Member member = creation.owner->shape->member(creation.position);
        member.flags &= ~Member::kIsPending;
        space.changeMember(*creation.owner, creation.position, member);
    }
}

/// Makes `wrapper`, a blank composite, an array that the range `source` can be copied into.
void defineCopyOfRange(ObjectSpace& space, const Place& wrapper, const Value& source, unsigned flags, DefineKey key) {
    Place inner = Step(space, wrapper.value(), Making{key}).toAll();
    resizeMember(space, inner.owner, inner.position, source.count);
    const SourceType type = sourceTypeOf(space, source);
    Retargeting retargeting(space, Place::wholeMember(inner), (flags & kUpdateMember) | kNewTarget);
    retargeting.updateMember(type.type);
    retargeting.newTarget(type);
}

bool isPending(const Creation& creation) {
    return creation.position != kNoMember && creation.owner->shape->member(creation.position).has(Member::kIsPending);
}

/// Lets the frames and the creations be searched once, and not for each of the members that a deep unwinding drops.
class DeepUnwinding {
public:
    explicit DeepUnwinding(ObjectSpace& space) : observer_(space.observer) {
        try {
            for (std::size_t index = 0; index < space.creations.size(); ++index)
                firstCreations_.try_emplace(space.creations[index].owner, index);
        } catch (const std::bad_alloc&) {
            firstCreations_.clear();
        }
        observer_.beginRemovals();
    }
    DeepUnwinding(const DeepUnwinding&) = delete;
    DeepUnwinding& operator=(const DeepUnwinding&) = delete;
    ~DeepUnwinding() { observer_.endRemovals(); }

    /// No creation before this one is about `owner`.
    [[nodiscard]] std::size_t firstCreationIn(const Variable* owner) const {
        return firstCreations_.empty() ? 0 : firstCreations_.at(owner);
    }

private:
    Observer& observer_;
    std::unordered_map<const Variable*, std::size_t> firstCreations_;
};

void dropLatestMember(ObjectSpace& space, const std::optional<DeepUnwinding>& deep) {
    const Creation creation = space.creations.back();
    std::size_t firstConcerned = deep ? deep->firstCreationIn(creation.owner) : 0;
    // No earlier creation can be about the last member.
    if (creation.position + 1 == creation.owner->shape->size) firstConcerned = space.creations.size();
    space.removeMember(*creation.owner, creation.position, firstConcerned);
}

}  // namespace

SourceType sourceTypeOf(ObjectSpace& space, const Value& source) {
    if (source.kind == Kind::Composite && !source.variable->isColumn() && !source.variable->shape->clipped) {
        return {source.variable->shape->type, source.variable->paths};
    }
    if (source.form == Form::Type) return {source.type, source.paths};
    if (source.form == Form::Dressed) return {source.recipe->type, source.recipe->paths};
    if (source.form == Form::Held || source.form == Form::Borrowed) return {space.types.basic(source.kind)};
    Span span;
    if (source.form == Form::Place) {
        const Place place = Place::of(source);
        if (place.pieceCount() > 0) span = place.piece(0);
    } else if (dataOrVoid(source, 1).hasSpan()) {
        span = source.span();
    }
    if (span.variable == nullptr) return {};
    if (span.variable->kind != Kind::Composite || span.variable->shape->clipped) return {span.variable->type()};
    return {span.variable->type(), pinPaths(space, span.variable->paths, span)};
}

void retarget(ObjectSpace& space, Value& left, Value& right, unsigned flags, DefineKey key) {
    const bool changesMember = (flags & (kUpdateMember | kNewTarget | kRelink)) != 0;
    if (left.form != Form::Place && !changesMember) return;
    const Place place = Place::of(left);

    const bool takesRange = place.isRange() && (place.indices != 1 || place.has(Value::kStar) ||
                                                right.count == place.count() || place.owner.count == 1);
    const bool wraps = right.form == Form::Range && changesMember && (flags & (kEquate | kRelink)) != 0 && !takesRange;
    const Value source =
        wraps ? Value::ofElement(space.wrap(right.span(), (flags & (kUnjammable | kEquate)) != 0)) : right;
    const SourceType type = sourceTypeOf(space, source);

    Retargeting retargeting(space, place, flags);
    const bool isLinkable = (flags & kComputedSource) == 0 && source.form != Form::Type &&
                            (source.form != Form::Dressed || source.hasSpan());
    // A dressed value is linked as what it really is.
    const bool linksData = (flags & kRelink) != 0 && source.form == Form::Dressed && isLinkable;
    retargeting.updateMember(linksData ? source.variable->type() : type.type);
    if ((flags & kNewTarget) != 0) retargeting.newTarget(type);
    if ((flags & kRelink) != 0) {
        if (!isLinkable) {
            fail(ErrorCode::IllegalTarget,
                 fmt::format("the operand {} is not a variable, so nothing can point at it", subject(1)));
        }
        retargeting.relink(source.form == Form::Held ? Value::ofElement(space.box(source)) : dataOrVoid(source, 1));
    }
    if (wraps && (flags & (kNewTarget | kRelink)) == kNewTarget) {
        defineCopyOfRange(space, place, right, flags, key);
        left.flags |= Value::kWrapped;
    }
    if (type.type == nullptr || retargeting.clonedAll()) left.flags |= Value::kNoConstructor;
    right = source;
    publish(space, key);
}

std::optional<Place> placeToConstruct(const Value& left) {
    if (left.form != Form::Place || left.has(Value::kNoConstructor)) return std::nullopt;
    const Place place = Place::of(left);
    if (!place.has(Value::kWrapped)) return place;
    const Value wrapper = place.value();
    if (!wrapper.hasSpan() || wrapper.variable->kind != Kind::Composite || wrapper.variable->shape->size == 0)
        return {};
    return Place::wholeMember({wrapper.span(), 0});
}

void finishDefine(ObjectSpace& space, Value& left, const Value& right, unsigned flags, DefineKey key) {
    if ((flags & kEquate) != 0) {
        const std::optional<Place> place = left.form == Form::Place ? std::optional(Place::of(left)) : std::nullopt;
        if (!place || !place->isProxy() || place->count() == 1) {
            equate(space, left, right);
        } else {
            const bool oneEach = right.form == Form::Range && right.count == place->count();
            for (std::uint32_t index = 0; index < place->count(); ++index) {
                const Span piece = place->piece(index);
                Value target = piece.variable == nullptr ? Value::ofVoid() : Value::ofSpan(piece);
                equate(space, target, oneEach ? Value::ofElement(right.variable, right.offset + index) : right);
            }
        }
    }
    if (left.form == Form::Place) left.flags &= ~(Value::kWrapped | Value::kNoConstructor);
    tidyCreations(space);
    while (!space.creations.empty() && space.creations.back().key == key) space.creations.pop_back();
}

void reserveName(ObjectSpace& space, const Span& self, Word id, unsigned flags, DefineKey key) {
    if (self.variable->shape->find(id) != kNoMember) return;
    tidyCreations(space);
    static_cast<void>(Step::toName(space, self, {}, id, {key, flags}));
    space.creations.back().role = Creation::Role::Reserved;
}

void tidyCreations(ObjectSpace& space) {
    while (!space.creations.empty() && space.creations.back().role == Creation::Role::Reserved &&
           !isPending(space.creations.back())) {
        space.creations.pop_back();
    }
}

void abandonDefines(ObjectSpace& space, std::uint64_t serial) {
    constexpr std::size_t kMany = 64;
    std::optional<DeepUnwinding> deep;
    if (space.creations.size() >= kMany && space.creations[space.creations.size() - kMany].serial >= serial)
        deep.emplace(space);
    while (!space.creations.empty() && space.creations.back().serial >= serial) {
        const Creation& creation = space.creations.back();
        const bool drops = creation.role == Creation::Role::Made
                               ? creation.position != kNoMember
                               : creation.role == Creation::Role::Reserved && isPending(creation);
        if (drops) dropLatestMember(space, deep);
        // Only now, so that this can be tried again if memory has run out.
        space.creations.pop_back();
    }
}

void shareCreation(ObjectSpace& space, const Found& pending, DefineKey key) {
    tidyCreations(space);
    if (!space.creations.empty()) {
        Creation& last = space.creations.back();
        if (last.key == key && last.owner == pending.owner.variable && last.position == pending.position) {
            last.role = Creation::Role::Made;
            return;
        }
    }
    space.creations.push_back(
        {pending.owner.variable, pending.position, Creation::Role::Shared, key, space.creationCount++});
}

void fillWithBlank(ObjectSpace& space, const Place& place) {
    if (place.pieceCount() != 1 || place.piece(0).variable != nullptr) return;
    const Type* const blank = space.types.blank();
    if (!fits(blank, place.member().restriction)) return;
    const bool isNew = place.member().has(Member::kIsPending);
    const Place target = place.isProxy() ? place : Place::wholeMember(place);
    Retargeting retargeting(space, target, isNew ? kUpdateMember | kNewTarget : kNewTarget);
    retargeting.updateMember(blank);
    retargeting.newTarget({blank});
}

}  // namespace menagerie::yazoo
