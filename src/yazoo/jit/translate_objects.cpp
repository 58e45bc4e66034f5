#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {
namespace {

std::int64_t traitsOf(const Member& member) { return member.flags | static_cast<std::int64_t>(member.fixed) << 8; }

/// The stop at the workspace, or at the library, is the same object for all the objects of a class.
bool isOutermost(const Scope& scope) { return scope.parent == nullptr || scope.parent->isLibrary; }

}  // namespace

Translator::Object Translator::self() {
    return {current_->self, current_->instance ? current_->instance : out_.load(out_.state(), field::kInstance),
            current_->sampleSelf};
}

Ssa Translator::pathOf(const Activation& activation) {
    return activation.path ? activation.path : out_.load(out_.state(), field::kPath);
}

Variable* Translator::watched(Ssa variable, std::optional<Word> id) {
    auto* const known = out_.constantAs<Variable>(variable);
    if (known == nullptr || known->has(Cell::kRestless)) return nullptr;
    constexpr std::size_t kRecent = 32;
    const std::span recent = std::span(region_.watches).last(std::min(kRecent, region_.watches.size()));
    if (std::ranges::none_of(recent, [&](const Watch& watch) { return watch.variable == known && watch.id == id; })) {
        region_.watches.push_back({known, id});
        out_.refer(known);
    }
    return known;
}

Ssa Translator::shapeOf(Ssa variable, Group group) {
    const auto pinned = std::ranges::find(pinnedShapes_, variable, &std::pair<Ssa, const Shape*>::first);
    return pinned != pinnedShapes_.end() ? out_.pointer(pinned->second) : out_.load(variable, in(group, field::kShape));
}

bool Translator::pinShape(Ssa variable, const Variable* sample, Reason otherwise) {
    if (sample == nullptr || sample->kind != Kind::Composite || sample->shape->isPrivate()) return false;
    guard(out_.equal(shapeOf(variable, kRestrictions), out_.refer(sample->shape)), otherwise);
    pinnedShapes_.emplace_back(variable, sample->shape);
    return true;
}

Ssa Translator::findPosition(Ssa shape, const Member& member, std::uint32_t likely, Checking checking) {
    const auto search = [&] {
        const Ssa found = out_.callHelper(helpers::findMember, {shape, out_.integer(member.id)}, kReadsStructure);
        guard(out_.unequal(found, kNoMember));
        const Ssa there = memberAt(shape, found);
        guard(out_.equal(out_.load(there, field::kFlagsAndFixed), traitsOf(member)));
        if (isScalar(member.fixed))
            guard(out_.equal(out_.load(there, field::kRestriction), out_.pointer(member.restriction)));
        return found;
    };
    if (out_.constant(shape)) return out_.integer(likely);
    if (likely >= std::tuple_size_v<decltype(Shape::keys)> || member.key() == 0) return search();
    const Ssa position = checking.expectsPosition
                             ? out_.integer(likely)
                             : out_.load(shape, field::kPositions, static_cast<std::int32_t>(Shape::hashOf(member.id)));
    const Ssa key =
        out_.load(out_.add(shape, out_.multiply(position, out_.integer(sizeof(std::uint32_t)))), field::kKeys);
    const Ssa isThere = out_.equal(key, member.key());
    if (!checking.expectsPosition) return out_.unless(position, out_.bitNot(isThere), search, true);
    guard(isThere, checking.ifPositionDiffers);
    return position;
}

Ssa Translator::memberAt(Ssa shape, Ssa position) {
    return out_.add(out_.loadSettled(shape, field::kMembers), out_.multiply(position, out_.integer(sizeof(Member))));
}

std::optional<Translator::Reached> Translator::reach(const Object& object, const Shape* sample, Word id,
                                                     Checking checking) {
    // Bytecode that no compiler wrote can ask by this ID for a member that has only indices.
    if (id == 0) return std::nullopt;
    const Variable* const known = watched(object.variable, id);
    const Ssa shape = known != nullptr ? Ssa{} : shapeOf(object.variable);
    if (known != nullptr) sample = known->shape;
    if (known == nullptr && out_.constant(shape)) sample = out_.constantAs<Shape>(shape);
    const std::uint32_t position = sample == nullptr ? kNoMember : sample->find(id);
    if (position == kNoMember || sample->member(position).has(Member::kIsPending)) return std::nullopt;
    Reached reached{object, sample->member(position), {}};
    reached.restriction = out_.pointer(reached.member.restriction);
    reached.sample = sampleBelow(known != nullptr ? known : object.sample, id);
    reached.position = out_.integer(position);

    if (known != nullptr && reached.member.fixed != Kind::None && reached.member.isPlain()) {
        reached.target = known->slots[position].target;
    } else if (known != nullptr) {
        watched(object.variable, kSlotAddresses);
        reached.slot = out_.pointer(&known->slots[position]);
    } else {
        const Ssa found = reached.position = findPosition(shape, reached.member, position, checking);
        // A key says no more of the restriction than that it is the type of a fixed scalar.
        const bool isTypedScalar = isScalar(reached.member.fixed) &&
                                   reached.member.restriction == machine_.space.types.basic(reached.member.fixed);
        if (!isTypedScalar)
            reached.restriction =
                out_.loadSettled(memberAt(shapeOf(object.variable, kRestrictions), found), field::kRestriction);
        reached.slot =
            out_.add(out_.load(object.variable, field::kSlots), out_.multiply(found, out_.integer(kSlotBytes)));
    }
    return reached;
}

bool Translator::checkAbsent(const Object& object, const Shape& sample, Word id) {
    if (sample.clipped) return false;
    if (watched(object.variable, id) != nullptr) return true;
    const Ssa shape = out_.load(object.variable, field::kShape);
    const Ssa lacksIt =
        out_.hasNone(out_.load(shape, field::kIdBits, static_cast<std::int32_t>(Shape::byteOf(id))), Shape::bitOf(id));
    if ((sample.idBits[Shape::byteOf(id)] & Shape::bitOf(id)) == 0 && !isCautious(Reason::ShapeVaries)) {
        guard(lacksIt, Reason::ShapeVaries);
        return true;
    }
    out_.when(
        out_.bitNot(lacksIt),
        [&] {
            guard(out_.equal(out_.callHelper(helpers::findMember, {shape, out_.integer(id)}, kReadsStructure),
                             kNoMember));
            guard(out_.equal(out_.load(shape, field::kClipped), 0));
        },
        true);
    return true;
}

void Translator::requireSingle(Ssa variable) {
    const Variable* const known = watched(variable);
    guard(known != nullptr ? out_.truth(!known->isColumn())
                           : out_.hasNone(out_.load(variable, field::kFlags), Cell::kColumn));
}

Translator::Object Translator::enterScope(Ssa scope, const Scope& sample) {
    const bool isKnown = out_.constant(scope).has_value();
    if (!isKnown) guard(out_.unequal(scope, 0));
    Object object{isKnown ? out_.refer(sample.object) : out_.load(scope, field::kObject), out_.integer(0),
                  sample.object};
    if (!isKnown && isOutermost(sample) && !isCautious(Reason::WorkspaceVaries)) {
        const Ssa workspace = out_.refer(sample.object);
        guard(out_.equal(object.variable, workspace), Reason::WorkspaceVaries);
        object.variable = workspace;
    }
    if (!sample.object->isColumn()) {
        requireSingle(object.variable);
        return object;
    }

    guard(out_.equal(out_.load(scope, field::kFollows), sample.follows ? 1 : 0));
    const Ssa count = out_.load(object.variable, field::kCount);
    if (sample.follows) {
        const Object running = self();
        guard(out_.equal(count, out_.load(running.variable, field::kCount)));
        object.offset = running.offset;
    } else {
        object.offset = out_.load(scope, field::kScopeInstance);
        guard(out_.bitAnd(out_.equal(out_.load(scope, field::kLength), 1),
                          out_.equal(out_.load(scope, field::kDeleted), 0)));
        guard(out_.below(object.offset, count));
    }
    return object;
}

const Variable* Translator::twinWith(const Variable& sample, Word id) const {
    constexpr std::size_t kMostTwins = 64;
    std::vector<const Variable*> twins{&sample};
    twins.insert(twins.end(), outerSelves_.begin(), outerSelves_.end());
    for (std::size_t next = 0; next < std::min(twins.size(), kMostTwins); ++next) {
        const Variable& twin = *twins[next];
        if (twin.type() != sample.type()) continue;
        if (twin.shape->find(id) != kNoMember) return &twin;
        for (const Slot& slot : std::span(twin.slots, twin.shape->size)) {
            if (slot.target != nullptr && slot.target->kind == Kind::Composite) twins.push_back(slot.target);
        }
    }
    return &sample;
}

std::optional<Translator::Reached> Translator::reachName(const NameSite& name, Search how) {
    const Word id = name.id;
    const Checking checking{!isCautious(Reason::ShapeVaries), Reason::ShapeVaries};
    Object object = self();
    const Scope* sampleScope = current_->samplePath;
    // The sample may not have got as far as defining what other objects have.
    if (name.ownShape != nullptr && !out_.constant(object.variable) && object.sample->shape->find(id) == kNoMember) {
        return reach(object, name.ownShape, id, checking);
    }
    if (how == Search::DefineInPlace && !out_.constant(object.variable)) object.sample = twinWith(*object.sample, id);
    const Activation* running = current_;
    for (Ssa scope = {};;) {
        const Shape& sample = *object.sample->shape;
        if (how == Search::DefineInPlace || sample.find(id) != kNoMember) return reach(object, &sample, id, checking);
        if (!checkAbsent(object, sample, id)) return std::nullopt;
        if (running->pathOwner != nullptr) {
            running = running->pathOwner;
            object = {running->self, out_.integer(0), running->sampleSelf};
            sampleScope = running->samplePath;
            continue;
        }
        if (sampleScope == nullptr || (how == Search::DefineOnPath && sampleScope->isLibrary)) return std::nullopt;
        scope = !scope                 ? pathOf(*running)
                : out_.constant(scope) ? out_.refer(sampleScope)
                                       : out_.load(scope, field::kOuter);
        object = enterScope(scope, *sampleScope);
        sampleScope = sampleScope->parent;
    }
}

Ssa Translator::loadSlot(Ssa slot, Field field, std::int64_t part) {
    return out_.load({slot, field.offset, field.storage, {kLinks, part}});
}

Known Translator::readLink(Ssa slot, Ssa instance, std::int64_t part, Kind guess, std::uint16_t flags) {
    const Ssa target = loadSlot(slot, field::kTarget, part);
    const Ssa offset = loadSlot(slot, field::kOffset, part);
    guard(out_.bitOr(out_.equal(offset, 0), out_.unequal(target, 0)));
    // The offset of a void must stay 0, for `==@`.
    const Ssa own =
        out_.constant(instance) == 0 ? offset : out_.select(out_.equal(target, 0), offset, out_.add(offset, instance));
    return Known::link(guess, target, own, flags);
}

std::optional<Known> Translator::readMember(const Reached& reached, Kind guess) {
    const Member& member = reached.member;
    if (member.has(Member::kIsWide)) return std::nullopt;
    if (member.has(Member::kIsProxy)) {
        const Ssa links = out_.load(out_.load(reached.slot, field::kTarget), field::kSlots);
        const Ssa link = out_.add(links, out_.multiply(reached.owner.offset, out_.integer(kSlotBytes)));
        return readLink(link, out_.integer(0), kAnyPart, guess, Value::kOfProxy).like(reached.sample);
    }
    if (member.fixed == Kind::None)
        return readLink(reached.slot, reached.owner.offset, member.id, guess, 0).like(reached.sample);
    const Ssa target = reached.target != nullptr ? out_.refer(reached.target) : out_.load(reached.slot, field::kTarget);
    return Known::element(member.fixed, target, reached.owner.offset, member.id).like(reached.sample);
}

Known Translator::readValueAt(Ssa value, Group group, Kind guess) {
    const Ssa kind = out_.load(value, in(group, field::kValueKind));
    if (isScalar(guess)) {
        guard(out_.is(kind, guess), variesOrUnusual());
        return {.is = Known::Is::Borrowed,
                .kind = guess,
                .lenderGroup = group,
                .lender = value,
                .address = out_.load(value, in(group, field::kAddress))};
    }
    const Ssa isVoid = out_.equal(out_.load(value, in(group, field::kTag)), tagOf(Form::Void, Kind::None));
    guard(out_.bitOr(out_.is(kind, Kind::Composite), isVoid));
    const Ssa nothing = out_.integer(0);
    return Known::link(Kind::Composite, out_.select(isVoid, nothing, out_.load(value, in(group, field::kPayload))),
                       out_.select(isVoid, nothing, out_.load(value, in(group, field::kValueOffset))));
}

std::optional<Known> Translator::read(Operand operand) {
    Block& block = *current_->block;
    if (block.isName(operand)) {
        const std::optional<Reached> reached = reachName(block.site(operand), Search::Name);
        return reached ? readMember(*reached, block.site(operand).seen) : std::nullopt;
    }
    if (block.isTemporary(operand)) {
        const Known known = temporaryAt(*current_, operand);
        if (known.is != Known::Is::InFrame) return known;
        // A copy of a held value would need a lender that outlives it.
        if (instruction().op == Op::Move || known.kind == Kind::Block) return std::nullopt;
        return readValueAt(registerAddress(operand), kFrames, known.kind).like(known.sample);
    }
    const Value& constant = block.constant(operand);
    switch (constant.form) {
        case Form::Held:
            return Known::held(constant.kind, constant.kind == Kind::Double ? out_.real(constant.real)
                                                                            : out_.integer(constant.integer));
        case Form::Element:
            return Known::element(constant.kind, out_.refer(constant.variable), out_.integer(0), kRegisterPart);
        case Form::Type: return Known{.is = Known::Is::Type, .type = constant.type};
        default: return Known::none();
    }
}

std::optional<Known> Translator::checked(std::optional<Known> known) {
    if (!known || known->kind == Kind::None || known->mixedKind) return std::nullopt;
    if (known->unchecked) {
        guard(out_.unequal(known->variable, 0));
        guard(out_.is(out_.load(known->variable, field::kKind), known->kind),
              isNumeric(known->kind) ? variesOrUnusual() : Reason::Unusual);
        known->unchecked = false;
    }
    return known;
}

std::optional<Known> Translator::readCheckedOrRange(Operand operand) {
    const std::optional<Known> known = read(operand);
    return known && known->is == Known::Is::Range ? known : checked(known);
}

std::optional<Translator::Object> Translator::asComposite(std::optional<Known> known) {
    if (known && known->unchecked) known->kind = Kind::Composite;
    known = checked(known);
    if (!known || known->kind != Kind::Composite) return std::nullopt;
    return Object{known->variable, known->offset, known->sample};
}

std::optional<Known> Translator::readInstance(Operand operand) {
    const std::optional<Known> known = read(operand);
    if (!known || known->is == Known::Is::Element || known->is == Known::Is::Void) return known;
    if (known->is != Known::Is::Borrowed || known->data || known->mixedKind) return std::nullopt;
    const Group group = known->lenderGroup;
    guard(out_.equal(out_.load(known->lender, in(group, field::kKindAndForm)), tagOf(Form::Element, known->kind)));
    return Known::element(known->kind, out_.load(known->lender, in(group, field::kPayload)),
                          out_.load(known->lender, in(group, field::kValueOffset)));
}

std::optional<Translator::Reached> Translator::reachMember() {
    const Instruction& now = instruction();
    const std::optional<Object> owner = now.shape == nullptr ? std::nullopt : readComposite(now.a);
    return owner ? reach(*owner, now.shape, now.immediate, {(now.caution & kPolymorphic) == 0, Reason::Varies})
                 : std::nullopt;
}

bool Translator::same() {
    const Instruction& now = instruction();
    std::optional<Known> left = readInstance(now.a);
    std::optional<Known> right = left ? readInstance(now.b) : std::nullopt;
    if (!right) return false;
    if (left->is == Known::Is::Void) std::swap(left, right);
    const Ssa isSame = left->is == Known::Is::Void    ? out_.truth(true)
                       : right->is == Known::Is::Void ? out_.equal(left->variable, 0)
                                                      : out_.bitAnd(out_.equal(left->variable, right->variable),
                                                                    out_.equal(left->offset, right->offset));
    decide((now.detail & kEqual) != 0 ? isSame : out_.bitNot(isSame));
    return true;
}

}  // namespace menagerie::yazoo::jit
