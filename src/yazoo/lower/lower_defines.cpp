#include <utility>

#include "yazoo/lower/analysis.hpp"
#include "yazoo/lower/lowerer.hpp"
#include "yazoo/objects/define.hpp"

namespace menagerie::yazoo {
namespace {

bool has(const Node& define, unsigned flags) { return (flagsOf(define) & flags) != 0; }

/// What `node` stands for as a left side, once the defines and equates round it have run.
const Node& innermostLeft(const Node& node) {
    const bool yieldsLeft =
        node.opcode == Opcode::ForcedEquate || (node.opcode == Opcode::Define && !isHiddenDefine(node));
    return yieldsLeft ? innermostLeft(node.operands[0]) : node;
}

/// Whether the first name on the left is sure to be the running object's own once the define has run.
bool makesOwnName(const Node& node) {
    if (node.opcode != Opcode::Define) return false;
    return node.operands[0].opcode == Opcode::SearchMember ? has(node, kAddMembers) : makesOwnName(node.operands[0]);
}

bool isWrittenInPlace(const Node& type) {
    return type.opcode == Opcode::Braces || (type.opcode == Opcode::Append && (isWrittenInPlace(type.operands[0]) ||
                                                                               isWrittenInPlace(type.operands[1])));
}

bool isAllOfName(const Node& node) {
    return node.opcode == Opcode::StepToAll && node.operands[0].opcode == Opcode::SearchMember;
}

bool mayConstruct(const Node& define) {
    const Node& right = define.operands[1];
    return has(define, kRunConstructor) && (!has(define, kNewTarget) || !(isComputed(right) || isPrimitiveType(right) ||
                                                                          right.opcode == Opcode::Nothing));
}

QuickKind quickKindOf(const Node& define) {
    switch (flagsOf(define)) {
        case kDeclare: return isScalarType(define.operands[1]) ? QuickKind::DeclareScalar : QuickKind::Declare;
        case kDeclare | kEquate: return QuickKind::Copy;
        case kUpdateMember | kAddMembers: return QuickKind::Restrict;
        case kCopyToken: return QuickKind::CopyToken;
        case kRelink:
        case kRelink | kAddMembers:
        case kRelink | kAddMembers | kUpdateMember:
        case kAliasToken: return isComputed(define.operands[1]) ? QuickKind::None : QuickKind::Relink;
        default: return QuickKind::None;
    }
}

/// Whether it is `::` with one step from a name on the left, and nothing to compute on either side.
bool declaresPart(const Node& define) {
    const Node& left = define.operands[0];
    const Node& right = define.operands[1];
    const auto isName = [](const Node& node) { return node.opcode == Opcode::SearchMember; };
    if (flagsOf(define) != kDeclare || left.operands.empty() || !isName(left.operands[0])) return false;
    if (left.opcode == Opcode::StepToMember) return isName(right) || isScalarType(right);
    const bool hasPlainIndex = left.opcode == Opcode::StepToIndex &&
                               (isName(left.operands[1]) || left.operands[1].opcode == Opcode::SlongConstant);
    return (hasPlainIndex || left.opcode == Opcode::StepToAll) && isScalarType(right);
}

std::uint16_t instructionFlags(const Node& define) {
    return static_cast<std::uint16_t>(flagsOf(define) | (isComputed(define.operands[1]) ? kComputedSource : 0));
}

}  // namespace

Operand Lowerer::define(const Node& node, Want want) {
    if (flagsOf(node) == kEquate) return assign(node, want);
    if (isHiddenDefine(node)) return hiddenDefine(node);
    const Node& left = node.operands[0];
    const Node& name = innermostLeft(left);
    // A name is walked again after the right side, so that must lead to the same member.
    const bool isRewalkSafe = !hasEffects(node.operands[1]) || (&name == &left && has(node, kAddMembers)) ||
                              (flagsOf(node) == kRelink && &name == &left);
    if (name.opcode == Opcode::SearchMember && isRewalkSafe) return defineName(node, name, want);
    if (flagsOf(node) == kRelink && left.opcode == Opcode::StepToMember && want == Want::Nothing &&
        !isComputed(node.operands[1]))
        return relinkMember(node);
    if (want != Want::Nothing || !declaresPart(node)) return defineAnyPlace(node, want);

    const std::uint32_t quick = out_.here();
    const Operand owner = value(left.operands[0]);
    out_.emit(Op::QuickDeclare, node, owner, value(node.operands[1])).detail = static_cast<std::uint8_t>(left.opcode);
    out_.last().immediate = left.immediate;
    if (left.opcode == Opcode::StepToIndex) out_.last().c = value(left.operands[1]);
    defineAnyPlace(node, want);
    out_.setJump(quick, out_.here());
    return kNoOperand;
}

Operand Lowerer::finishPlace(Mark mark, Operand place, const Node& node, Want want) {
    if (want == Want::Value) return out_.produce(mark, Op::Follow, node, place).result;
    out_.release(mark);
    return want == Want::Place ? out_.push() : kNoOperand;
}

bool Lowerer::assignToList(const Node& node) {
    const Node& rightNode = node.operands[1];
    const Node* const left = inlineListIn(node.operands[0]);
    if (node.opcode != Opcode::Define || left == nullptr || contains(rightNode, Opcode::That)) return false;
    const Node* const right = inlineListIn(rightNode);
    const auto count = static_cast<std::uint32_t>(constructorOf(*left).size());
    const bool pairsLists = right != nullptr && constructorOf(*right).size() == count;

    const Operand first = temporary(out_.mark().temporaries);
    listHidden(node.operands[0]);
    const std::uint32_t leftList = pushItems(*left);
    if (pairsLists) {
        listHidden(rightNode);
        const std::uint32_t rightList = pushItems(*right);
        out_.emit(Op::AssignLists, node, kNoOperand, first).immediate = rightList;
    } else {
        out_.emit(Op::AssignToList, node, rightNode.opcode == Opcode::Args ? kNoOperand : value(rightNode), first);
    }
    out_.last().count = count;
    out_.last().hint = leftList;
    return true;
}

Operand Lowerer::assign(const Node& node, Want want) {
    if (want == Want::Nothing && assignToList(node)) return kNoOperand;
    const Mark mark = out_.mark();
    const Node& leftNode = node.operands[0];
    const Node& rightNode = node.operands[1];
    std::optional<std::uint32_t> quick;
    if (want == Want::Nothing && node.opcode == Opcode::Define && isAllOfName(leftNode) && isAllOfName(rightNode)) {
        quick = out_.here();
        const Operand target = value(leftNode.operands[0]);
        out_.emit(Op::QuickCopyAll, node, target, value(rightNode.operands[0]));
    }
    const bool isPlace = want == Want::Place || innermostLeft(leftNode).opcode == Opcode::StepToAll;
    const Operand left = isPlace ? place(leftNode) : hold(node, 0, Use::Reference, hasEffects(rightNode));
    const Mark afterLeft = out_.mark();

    const Operand outerThat = std::exchange(that_, left);
    const bool outerIsPlace = std::exchange(thatIsPlace_, isPlace);
    const Node* const list =
        node.opcode == Opcode::Define && !isPlace && !isComputed(leftNode) ? inlineListIn(rightNode) : nullptr;
    if (list != nullptr) listHidden(rightNode);
    const std::uint32_t listNumber = list != nullptr ? pushItems(*list) : 0;
    const Operand right = list != nullptr ? temporary(afterLeft.temporaries) : value(rightNode);
    that_ = outerThat;
    thatIsPlace_ = outerIsPlace;

    const bool isArithmetic = rightNode.opcode >= Opcode::Add && rightNode.opcode <= Opcode::Modulo;
    if (isComputed(leftNode)) {
        out_.emit(Op::Fail, node).immediate = static_cast<Word>(ErrorCode::NotAVariable);
    } else if (list != nullptr) {
        out_.emit(Op::AssignFromList, node, left, right).hint = listNumber;
        out_.last().count = static_cast<std::uint32_t>(constructorOf(*list).size());
    } else if (node.opcode == Opcode::Define && isArithmetic && !isPlace) {
        out_.last().assigns = true;
        out_.last().result = left;
        out_.lastOrigin().define = &node;
    } else {
        out_.emit(node.opcode == Opcode::Define ? Op::Assign : Op::ForceAssign, node, left, right);
    }
    if (quick) out_.setJump(*quick, out_.here());
    out_.release({afterLeft.temporaries, mark.deferred});
    return isPlace ? finishPlace(mark, left, node, want) : left;
}

Operand Lowerer::hiddenDefine(const Node& node) {
    listHidden(node);
    const Node& right = node.operands[1];
    if (const Node* const braces = inlineListIn(node)) return makeList(*braces);
    if (flagsOf(node) == kHiddenResult && isComputed(right)) return pushValue(right);

    const Mark mark = out_.mark();
    const Operand original = pushValue(right);
    const Operand made = out_.produce(has(node, kEquate) ? out_.mark() : mark, Op::Temporary, node, original).result;
    if (has(node, kRunConstructor)) construct(node, made);
    if (!has(node, kEquate)) return made;
    out_.emit(Op::Assign, node, made, original);
    return moveToTemporary(mark, made, node);
}

Operand Lowerer::source(const Node& define) {
    const Node& right = define.operands[1];
    // For its type alone, any place will do, even one of several proxies.
    const bool takesPlace = right.opcode == Opcode::Define && !has(define, kEquate | kRelink) &&
                            !isHiddenDefine(right) &&
                            (innermostLeft(right).opcode != Opcode::SearchMember || has(right, kProxy));
    return takesPlace ? place(right) : value(right);
}

void Lowerer::construct(const Node& define, Operand target) {
    const Mark mark = out_.mark();
    Instruction& instruction = out_.emit(Op::Construct, define, target);
    instruction.result = out_.push();  // For what a `return` gives, which nobody reads.
    out_.release(mark);
    if (!isWrittenInPlace(define.operands[1])) return;
    instruction.b = that_;
    if (that_ == kNoOperand) instruction.flags = Instruction::kInheritsThat;
}

std::uint32_t Lowerer::applyDefine(const Node& node, Mark mark, Operand left, Operand right) {
    const bool copies = has(node, kEquate);
    Instruction& instruction =
        copies ? out_.emit(Op::Define, node, left, right) : out_.produce(mark, Op::Define, node, left, right);
    instruction.flags = instructionFlags(node);
    if (copies) instruction.result = left;
    const Operand target = instruction.result;
    const std::uint32_t constructAt = out_.here();
    if (mayConstruct(node)) construct(node, target);
    out_.emit(Op::FinishDefine, node, target, copies ? right : kNoOperand).flags = instructionFlags(node);
    return mayConstruct(node) && !copies ? constructAt : out_.here();
}

Operand Lowerer::defineName(const Node& node, const Node& name, Want want) {
    const Mark mark = out_.mark();
    const bool isBare = &name == &node.operands[0];
    if (!isBare) lowerSentence(node.operands[0]);
    const bool makes = isBare && has(node, kAddMembers);
    const Search how = makesOwnName(node) ? Search::DefineInPlace : Search::Name;
    const Operand target = out_.name(name.immediate);
    const auto flags =
        static_cast<std::uint16_t>(makes ? instructionFlags(node) : instructionFlags(node) & ~kAddMembers);
    // A right side without effects cannot tell whether the member has been made yet, but its errors come second.
    const Opcode rightOpcode = node.operands[1].opcode;
    const bool cannotFail = rightOpcode == Opcode::Nothing || rightOpcode == Opcode::This;
    if (hasEffects(node.operands[1]) || (isBare && !makes && !cannotFail))
        out_.emit(Op::Reserve, node, target).flags = flags;

    Operand right = source(node);
    const std::uint32_t quick = out_.here();
    out_.emit(Op::QuickDefine, node, target, right).flags = flags;
    out_.last().detail = static_cast<std::uint8_t>(quickKindOf(node));
    if (quickKindOf(node) == QuickKind::DeclareScalar) out_.last().seen = primitiveKindOf(node.operands[1]);
    if (mayConstruct(node) && !has(node, kEquate)) out_.last().result = temporary(mark.temporaries);
    right = moveToTemporary(mark, right, node.operands[1]);
    const Operand left = placeOfName(name, how, makes ? &node : nullptr);
    if (makes) out_.last().flags |= flagsOf(node);
    out_.setJump(quick, applyDefine(node, mark, left, right));
    out_.release(mark);

    if (want == Want::Place) return placeOfName(name, how, nullptr);
    return target;
}

Operand Lowerer::relinkMember(const Node& node) {
    const Mark mark = out_.mark();
    const Node& left = node.operands[0];
    const Operand owner = pushValue(left.operands[0]);
    const auto stepToMember = [&](Op op, Operand operand) -> Instruction& {
        Instruction& instruction = out_.emit(op, op == Op::QuickRelink ? node : left, owner, operand);
        instruction.detail = static_cast<std::uint8_t>(Opcode::StepToMember);
        instruction.immediate = left.immediate;
        return instruction;
    };
    if (node.operands[1].opcode != Opcode::Nothing) stepToMember(Op::RequireMember, kNoOperand);

    const Mark afterOwner = out_.mark();
    Operand right = source(node);
    const std::uint32_t quick = out_.here();
    stepToMember(Op::QuickRelink, right).flags = instructionFlags(node);
    right = moveToTemporary(afterOwner, right, node.operands[1]);
    stepToMember(Op::PlaceStep, kNoOperand).result = owner;
    out_.setJump(quick, applyDefine(node, mark, owner, right));
    out_.release(mark);
    return kNoOperand;
}

Operand Lowerer::defineAnyPlace(const Node& node, Want want) {
    const Mark mark = out_.mark();
    const Operand left = place(node.operands[0], has(node, kAddMembers) ? std::optional(Making{&node}) : std::nullopt);
    const Mark afterLeft = out_.mark();
    const Operand right = moveToTemporary(afterLeft, source(node), node.operands[1]);
    applyDefine(node, mark, left, right);
    return finishPlace(mark, left, node, want);
}

}  // namespace menagerie::yazoo
