#include <algorithm>

#include "yazoo/jit/translator.hpp"
#include "yazoo/lower/analysis.hpp"
#include "yazoo/lower/declarations.hpp"
#include "yazoo/objects/steps.hpp"

namespace menagerie::yazoo::jit {
namespace {

/// The type at the end of a chain such as `a :: b :: T`, if `define` is one and the type is written or named there.
const Node* typeOfChain(const Node& define) {
    if (define.opcode != Opcode::Define)
        return isScalarType(define) || define.opcode == Opcode::SearchMember ? &define : nullptr;
    const bool isLink = flagsOf(define) == kDeclare && define.operands[0].opcode == Opcode::SearchMember;
    return isLink ? typeOfChain(define.operands[1]) : nullptr;
}

}  // namespace

bool Translator::addMember(Instruction& define, const Member& member, const std::function<Ssa()>& target) {
    Building& building = *current_->building;
    const Type* const type = building.shape->type;
    std::vector<Member> members = building.shape->members();
    // The general routine may have added some since.
    const Shape& sample = *current_->sampleSelf->shape;
    if (const std::uint32_t known = sample.find(member.id); known != kNoMember && known > members.size())
        members.assign(sample.first, sample.first + known);
    if (members.size() >= type->expectedMembers || std::ranges::count(members, member.id, &Member::id) != 0)
        return false;
    // The instruction keeps the two shapes alive.
    const auto position = static_cast<std::int32_t>(members.size());
    define.sourceShape = machine_.space.types.shape(type, false, members);
    members.push_back(member);
    building.shape = define.shape = machine_.space.types.shape(type, false, members);

    const Ssa object = current_->self;
    guard(out_.equal(shapeOf(object, kRestrictions), out_.refer(define.sourceShape)), Reason::Varies);
    guard(out_.hasNone(out_.load(object, field::kFlags), Cell::kColumn | Cell::kWatched | Cell::kOwnsBuffer),
          Reason::Varies);
    guard(out_.below(out_.integer(position), out_.load(object, field::kInlineSlots)), Reason::Varies);
    const Ssa variable = target();
    initializeSlot(object, position, variable, 1);
    out_.store(object, in(kRestrictions, field::kShape), out_.refer(define.shape));
    out_.store(object, field::kShape, out_.pointer(define.shape));
    const native::Address epoch{out_.pointer(&machine_.space.epoch), 0, native::Storage::I64, {kAllocator}};
    out_.store(epoch, out_.plus(out_.loadVolatile(epoch), 1));
    return addsMembers_ = true;
}

bool Translator::declareMember(Instruction& define, Word id, const Known& source) {
    const Type* const type = typeOf(source);
    if (type == nullptr || !checkType(source, type)) return false;
    const std::uint8_t flags = memberFlagsOf(define.defineFlags());
    if ((define.flags & kNewTarget) == 0) return addMember(define, {id, type, flags}, [&] { return out_.integer(0); });
    if ((define.flags & kEquate) != 0)
        return isScalar(source.kind) && addMember(define, {id, type, flags, type->kind}, [&] { return boxed(source); });
    seekPrototype(*type);
    if (type->prototype == nullptr && !type->codes.empty()) return false;
    const std::optional<Ssa> paths =
        source.is == Known::Is::Type && source.variable ? source.variable : pathsOf(source, *type);
    return paths && addMember(define, {id, type, flags, type->kind}, [&] { return makeInstance(*type, *paths); });
}

// Nothing can see that the first names of a chain get their variables before the last does.
bool Translator::reserveMember() {
    Instruction& now = instruction();
    const Word id = current_->block->site(now.a).id;
    const Node* const type = typeOfChain(*current_->block->originOf(now).node);
    const Instruction* last = &now;
    while (last->op == Op::Reserve) ++last;
    const bool isChain = type != nullptr && last->op == Op::QuickDefine &&
                         !(type->opcode == Opcode::SearchMember && type->immediate == id);
    std::optional<Known> source = isChain ? read(last->b) : std::nullopt;
    if (source && source->is != Known::Is::Type) source = checked(source);
    const bool isAdded = source && declareMember(now, id, *source);
    (isAdded ? current_->building->added : current_->building->pending).push_back(id);
    return isAdded;
}

bool Translator::build() {
    Instruction& now = instruction();
    if (isMarked(kPolymorphic | kFallsBack)) return false;
    if (now.op == Op::Reserve) return (now.flags & kAddMembers) != 0 && reserveMember();
    Instruction& define = (&now)[now.op == Op::Braces ? 1 : 0];
    const auto kind = static_cast<QuickKind>(define.detail);
    if (define.op != Op::QuickDefine || kind == QuickKind::None || kind > QuickKind::Restrict) return false;
    const Word id = current_->block->site(define.a).id;
    if (std::erase(current_->building->pending, id) != 0) return false;

    if (now.op == Op::Braces) {
        if (define.b != now.result || kind != QuickKind::Declare) return false;
        if (!declareMember(define, id,
                           {.is = Known::Is::Type, .variable = scopeOf(*current_), .type = now.braces->type()}))
            return false;
    } else if (std::erase(current_->building->added, id) == 0) {
        std::optional<Known> source = read(now.b);
        const bool isVoid = source && source->is == Known::Is::Void && kind != QuickKind::Copy;
        if (source && !isVoid && source->is != Known::Is::Type) source = checked(source);
        if (!source ||
            !(isVoid ? addMember(now, {id}, [&] { return out_.integer(0); }) : declareMember(now, id, *source)))
            return false;
    }
    if (define.result != kNoOperand) temporaryAt(*current_, define.result) = Known::none();
    jumpTo(static_cast<std::uint32_t>(&define - current_->block->code.data()) + define.jump);
    return true;
}

}  // namespace menagerie::yazoo::jit
