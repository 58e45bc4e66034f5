#include <algorithm>

#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"
#include "yazoo/lower/declarations.hpp"

namespace menagerie::yazoo::jit {

void Translator::checkRestriction(const Reached& target) {
    guard(out_.equal(target.restriction, out_.refer(target.member.restriction)));
}

const Type* Translator::typeOf(const Known& source) const {
    if (source.is == Known::Is::Type) return source.type;
    if (isScalar(source.kind)) return machine_.space.types.basic(source.kind);
    const Variable* const constant = out_.constantAs<Variable>(source.variable);
    const Variable* const model = constant != nullptr ? constant : source.sample;
    return model != nullptr ? model->type() : nullptr;
}

bool Translator::checkType(const Known& source, const Type* type, Reason otherwise) {
    if (source.is == Known::Is::Type || type == nullptr) return source.type == type;
    if (source.kind != type->kind) return false;
    if (isScalar(source.kind)) return true;
    if (const Variable* const known = watched(source.variable)) return known->type() == type;
    const Ssa typeOrShape = shapeOf(source.variable);
    guard(out_.equal(source.kind == Kind::Composite ? out_.loadSettled(typeOrShape, field::kType) : typeOrShape,
                     out_.refer(type)),
          otherwise);
    return true;
}

void Translator::storeSlot(const Link& link, Ssa variable, Ssa offset, Ssa width) {
    const auto put = [&](Field field, Ssa value) {
        out_.store({link.slot, field.offset, field.storage, {kLinks, link.part}}, value);
    };
    put(field::kTarget, variable);
    put(field::kOffset, offset);
    put(field::kWidth, width);
}

std::optional<Ssa> Translator::pathsOf(const Known& source, const Type& type) {
    if (type.kind != Kind::Composite) return out_.integer(0);
    if (const Variable* const known = watched(source.variable)) {
        if (known->shape->clipped || known->isColumn()) return std::nullopt;
        return out_.refer(known->paths);
    }
    guard(out_.equal(out_.loadSettled(shapeOf(source.variable), field::kClipped), 0));
    const bool mayMake =
        instruction().op != Op::QuickDefine || (instruction().count & kMetVoid) != 0 || current_->building != nullptr;
    if (mayMake) requireSingle(source.variable);
    return out_.load(source.variable, field::kPaths);
}

bool Translator::copyComposite(const Reached& target, const Known& source) {
    const Type* const type = target.member.restriction;
    if (type == nullptr || target.member.fixed != Kind::Composite || !checkType(source, type)) return false;
    // The constructor would set only what the copy then overwrites.
    seekPrototype(*type);
    const Variable* const prototype = type->prototype;
    if (prototype == nullptr ||
        !std::ranges::all_of(prototype->shape->members(), [](const Member& field) { return isScalar(field.fixed); }))
        return false;
    const Known existing = *readMember(target, Kind::Composite);
    guard(out_.equal(shapeOf(existing.variable, kRestrictions), out_.refer(prototype->shape)));
    guard(out_.equal(out_.loadSettled(shapeOf(source.variable), field::kClipped), 0));
    guard(out_.equal(out_.load(existing.variable, field::kPaths), out_.load(source.variable, field::kPaths)));
    guard(out_.bitNot(out_.equal(existing.variable, source.variable)));
    requireSingle(existing.variable);
    guard(out_.below(out_.load(out_.state(), field::kConstructions),
                     out_.integer(kMostNestedConstructors - kDeepestInlining)));
    return copyInstances(rangeOfOne(existing), rangeOfOne(source));
}

bool Translator::declare(const Reached& target, const Known& source) {
    const Instruction& now = instruction();
    const Type* const type = target.member.restriction;
    if (type == nullptr || !checkType(source, type)) return false;
    if (isScalar(type->kind) && target.member.fixed == type->kind) {
        if (now.result != kNoOperand) setResult(Known::none());
        return true;
    }
    if ((now.count & (kMetVariable | kMetVoid)) == 0) return false;

    const std::optional<Ssa> paths = pathsOf(source, *type);
    if (!paths) return false;
    const std::optional<Known> old = readMember(target, type->kind);
    Known existing = *old;
    const auto checkExisting = [&] {
        existing = *checked(existing);
        if (!checkType(existing, type)) guard(out_.truth(false));
        if (type->kind == Kind::Composite) guard(out_.equal(out_.load(existing.variable, field::kPaths), *paths));
    };
    if ((now.count & kMetVoid) == 0 || !old->unchecked) {
        checkExisting();
        existing.type = type;
        if (now.result != kNoOperand) setResult(type->kind == Kind::Composite ? existing : Known::none());
        return true;
    }

    const Link link = *linkAt(target, out_.integer(0));
    seekPrototype(*type);
    const bool isReady = type->prototype != nullptr || type->codes.empty();
    const Ssa isVoid = out_.equal(old->variable, 0);
    if ((now.count & kMetVariable) == 0) {
        guard(isVoid, Reason::Unseen);
    } else {
        out_.when(out_.bitNot(isVoid), checkExisting);
    }
    const bool alwaysMakes = (now.count & kMetVariable) == 0;
    const Ssa toConstruct = out_.unless(old->variable, alwaysMakes ? out_.truth(true) : isVoid, [&] {
        const Ssa made = makeInstance(*type, *paths);
        storeSlot(link, made, out_.integer(0), out_.integer(1));
        return isReady ? out_.integer(0) : made;
    });
    Known result = Known::link(Kind::Composite, toConstruct, old->offset);
    result.type = type;
    result.isFresh = alwaysMakes;
    if (now.result != kNoOperand)
        setResult(type->kind != Kind::Composite || (alwaysMakes && isReady) ? Known::none() : result);
    return true;
}

bool Translator::relink(const Reached& target, const Link& link, bool updatesMember) {
    const Operand operand = instruction().b;
    std::optional<Known> source;
    if (current_->block->isTemporary(operand) && temporaryAt(*current_, operand).is == Known::Is::Held) {
        const Known held = temporaryAt(*current_, operand);
        if (held.kind == Kind::Single || held.mixedKind) return false;
        source = Known::element(held.kind, boxed(held), out_.integer(0));
    } else {
        source = readInstance(operand);
    }
    if (!source) return false;
    if (source->is == Known::Is::Void) {
        storeSlot(link, out_.integer(0), out_.integer(0), out_.integer(1));
        return true;
    }

    checkRestriction(target);
    const Type* const wanted = target.member.restriction;
    if (wanted == nullptr ? updatesMember : !source->unchecked && source->kind != wanted->kind) return false;
    const Ssa hasTarget = source->unchecked ? out_.unequal(source->variable, 0) : out_.truth(true);
    const Ssa width = out_.unless(out_.integer(1), hasTarget, [&] {
        if (wanted != nullptr) {
            if (source->unchecked) guard(out_.is(out_.load(source->variable, field::kKind), wanted->kind));
            const Ssa typeOrShape = out_.load(source->variable, field::kShape);
            const Ssa type = wanted->kind == Kind::Composite ? out_.load(typeOrShape, field::kType) : typeOrShape;
            out_.when(
                out_.bitNot(out_.equal(type, out_.refer(wanted))),
                [&] {
                    guard(updatesMember ? out_.truth(false)
                                        : out_.unequal(out_.callHelper(helpers::typeFits, {type, out_.pointer(wanted)},
                                                                       kReadsStructure),
                                                       0));
                },
                true);
        }
        // A column has to know who points into it, unless this slot does so already.
        out_.when(out_.bitNot(out_.hasNone(out_.load(source->variable, field::kFlags), Cell::kColumn)), [&] {
            const Ssa isNoted =
                out_.bitAnd(out_.equal(loadSlot(link.slot, field::kTarget, link.part), source->variable),
                            out_.unequal(loadSlot(link.slot, field::kWidth, link.part), 1));
            out_.when(
                out_.bitNot(isNoted),
                [&] {
                    guard(out_.unequal(
                        out_.callHelper(helpers::noteAlias,
                                        {out_.pointer(&machine_.space), source->variable, link.holder}, kAllocates),
                        0));
                },
                true);
        });
        out_.store(source->variable, field::kAliased, out_.integer(1));
        return out_.integer(1 | Slot::kAliasBit);
    });
    storeSlot(link, source->variable, source->offset, width);
    return true;
}

bool Translator::quickDefine() {
    const Instruction& now = instruction();
    const QuickKind kind = now.op == Op::QuickRelink ? QuickKind::Relink : static_cast<QuickKind>(now.detail);
    // `g :: this` asks much of the running object, and most have one shape by the time that they get here.
    if (kind == QuickKind::Declare && position() > 0 && (&now)[-1].op == Op::This && !isMarked(kPolymorphic) &&
        !out_.constant(self().variable))
        pinShape(self().variable, current_->sampleSelf, Reason::Varies);
    const std::optional<Reached> target =
        now.op == Op::QuickRelink ? reachMember() : reachName(current_->block->site(now.a), searchFor(now));
    if (!target) return false;
    const Member& member = target->member;
    const bool relinksProxy = now.op == Op::QuickRelink && member.has(Member::kIsProxy) && !member.has(Member::kIsWide);
    if (!member.isPlain() && !relinksProxy) return false;

    std::optional<Link> link;
    if (kind == QuickKind::Relink || kind == QuickKind::CopyToken) {
        const Variable* const owner = watched(target->owner.variable);
        if (!relinksProxy && owner != nullptr && owner->isColumn()) return false;
        link = linkAt(*target, out_.integer(0));
        if (!link) return false;
        if (kind == QuickKind::Relink) return relink(*target, *link, (now.flags & kUpdateMember) != 0);
    }

    checkRestriction(*target);
    std::optional<Known> source = read(now.b);
    if (source && source->is == Known::Is::Void && (kind == QuickKind::Declare || kind == QuickKind::Restrict)) {
        if (now.result != kNoOperand) setResult(Known::none());
        return true;
    }
    if (source && source->is != Known::Is::Type) source = checked(source);
    if (!source) return false;
    switch (kind) {
        case QuickKind::DeclareScalar:
        case QuickKind::Declare: return declare(*target, *source);
        case QuickKind::Restrict: return member.restriction != nullptr && checkType(*source, member.restriction);
        case QuickKind::Copy:
            if (source->kind == Kind::Composite) return copyComposite(*target, *source);
            if (!isScalar(source->kind) || member.fixed != source->kind ||
                member.restriction != machine_.space.types.basic(source->kind))
                return false;
            out_.store(dataOf(*readMember(*target, member.fixed)), loadScalar(*source));
            return true;
        default:
            if (!isScalar(source->kind) || source->kind == Kind::Single || member.restriction != nullptr) return false;
            storeSlot(*link, boxed(*source), out_.integer(0), out_.integer(1));
            return true;
    }
}

}  // namespace menagerie::yazoo::jit
