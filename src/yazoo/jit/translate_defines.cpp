#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"
#include "yazoo/lower/declarations.hpp"

namespace menagerie::yazoo::jit {

void Translator::checkRestriction(const Reached& target) {
    guard(out_.equal(target.restriction, out_.refer(target.member.restriction)));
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

void Translator::storeSlot(const Reached& target, Ssa variable, Ssa offset, Ssa width) {
    const auto put = [&](Field field, Ssa value) {
        out_.store({target.slot, field.offset, field.storage, {kLinks, target.member.id}}, value);
    };
    put(field::kTarget, variable);
    put(field::kOffset, offset);
    put(field::kWidth, width);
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

    Ssa paths = out_.integer(0);
    if (type->kind == Kind::Composite) {
        if (const Variable* const known = watched(source.variable)) {
            if (known->shape->clipped || known->isColumn()) return false;
            paths = out_.refer(known->paths);
        } else {
            guard(out_.equal(out_.loadSettled(shapeOf(source.variable), field::kClipped), 0));
            paths = out_.load(source.variable, field::kPaths);
        }
    }
    const std::optional<Known> old = readMember(target, type->kind);
    Known existing = *old;
    const auto checkExisting = [&] {
        existing = *checked(existing);
        if (!checkType(existing, type)) guard(out_.truth(false));
        if (type->kind == Kind::Composite) guard(out_.equal(out_.load(existing.variable, field::kPaths), paths));
    };
    if ((now.count & kMetVoid) == 0 || !old->unchecked) {
        checkExisting();
        existing.type = type;
        if (now.result != kNoOperand) setResult(type->kind == Kind::Composite ? existing : Known::none());
        return true;
    }

    if (watched(target.owner.variable) == nullptr || watched(target.owner.variable)->isColumn()) {
        guard(out_.hasNone(out_.load(target.owner.variable, field::kFlags), Cell::kColumn));
    }
    if (type->kind == Kind::Composite && watched(source.variable) == nullptr)
        guard(out_.hasNone(out_.load(source.variable, field::kFlags), Cell::kColumn));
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
        const Ssa made = out_.callHelper(helpers::makeInstance,
                                         {out_.pointer(&machine_.space), out_.refer(type), paths}, kAllocates);
        guard(out_.unequal(made, 0));
        storeSlot(target, made, out_.integer(0), out_.integer(1));
        return isReady ? out_.integer(0) : made;
    });
    Known result = Known::link(Kind::Composite, toConstruct, old->offset);
    result.type = type;
    if (now.result != kNoOperand)
        setResult(type->kind != Kind::Composite || (alwaysMakes && isReady) ? Known::none() : result);
    return true;
}

Ssa Translator::boxed(const Known& scalar) {
    const Ssa data = loadScalar(scalar);
    const Ssa bits = out_.bitsOf(data);
    const Ssa variable = out_.callHelper(
        helpers::box, {out_.pointer(&machine_.space), out_.integer(static_cast<std::int64_t>(scalar.kind)), bits},
        kAllocates);
    guard(out_.unequal(variable, 0));
    return variable;
}

bool Translator::relink(const Reached& target, bool updatesMember) {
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
        storeSlot(target, out_.integer(0), out_.integer(0), out_.integer(1));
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
                out_.bitAnd(out_.equal(loadSlot(target.slot, field::kTarget, target.member.id), source->variable),
                            out_.unequal(loadSlot(target.slot, field::kWidth, target.member.id), 1));
            out_.when(
                out_.bitNot(isNoted),
                [&] {
                    guard(out_.unequal(
                        out_.callHelper(helpers::noteAlias,
                                        {out_.pointer(&machine_.space), source->variable, target.owner.variable},
                                        kAllocates),
                        0));
                },
                true);
        });
        out_.store(source->variable, field::kAliased, out_.integer(1));
        return out_.integer(1 | Slot::kAliasBit);
    });
    storeSlot(target, source->variable, source->offset, width);
    return true;
}

bool Translator::quickDefine() {
    const Instruction& now = instruction();
    const QuickKind kind = now.op == Op::QuickRelink ? QuickKind::Relink : static_cast<QuickKind>(now.detail);
    if (kind == QuickKind::None) return false;
    // `g :: this` asks much of the running object, and most have one shape by the time that they get here.
    if (kind == QuickKind::Declare && position() > 0 && (&now)[-1].op == Op::This && !isMarked(kPolymorphic) &&
        !out_.constant(self().variable))
        pinShape(self().variable, current_->sampleSelf, Reason::Varies);
    const std::optional<Reached> target = now.op == Op::QuickRelink
                                              ? reachMember()
                                              : reachName(current_->block->site(now.a), (now.flags & kAddMembers) != 0);
    if (!target || !target->member.isPlain()) return false;
    const Member& member = target->member;

    if (kind == QuickKind::Relink || kind == QuickKind::CopyToken) {
        if (member.fixed != Kind::None) return false;
        const Variable* const owner = watched(target->owner.variable);
        if (owner != nullptr && owner->isColumn()) return false;
        if (owner == nullptr) guard(out_.hasNone(out_.load(target->owner.variable, field::kFlags), Cell::kColumn));
        if (kind == QuickKind::Relink) return relink(*target, (now.flags & kUpdateMember) != 0);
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
            if (!isScalar(source->kind) || member.fixed != source->kind ||
                member.restriction != machine_.space.types.basic(source->kind))
                return false;
            out_.store(dataOf(*readMember(*target, member.fixed)), loadScalar(*source));
            return true;
        default:
            if (!isScalar(source->kind) || source->kind == Kind::Single || member.restriction != nullptr) return false;
            storeSlot(*target, boxed(*source), out_.integer(0), out_.integer(1));
            return true;
    }
}

}  // namespace menagerie::yazoo::jit
